#include "dash/presentation.h"

#include "dash/manifest/parser.h"
#include "dash/plain_file.h"

namespace tutti::dash {
namespace {

Request request_for(const std::string& source) {
    return {.resource = {url_of_source(source)},
            .max_bytes = max_manifest_bytes,
            .may_read_files = true};
}

std::string identity_of(const AdaptationSet& set, const Manifest& manifest) {
    // A host takes rungs off its offer, and those who join after that still see the same film.
    if (set.kind == Kind::video && is_hosted(set.representations.front().base_urls.front()))
        return fmt::format("{};", manifest.end().time_since_epoch() / 1ms);
    std::string identity;
    for (const Representation& rung : set.representations)
        identity += fmt::format("{} {} {};", rung.id, rung.bandwidth, rung.codecs);
    return identity;
}

}  // namespace

Presentation open_presentation(const std::string& source, const NetworkOptions& network,
                               std::stop_token stop) {
    Fetcher fetcher(network);
    const Request request = request_for(source);
    if (auto plain = open_plain_file(request.resource.url, stop)) return std::move(*plain);
    const Response response = fetcher.get_retrying(request, stop);
    Presentation presentation{.manifest = read_manifest(response, fetcher, stop),
                              .bytes = response.body.size()};
    presentation.manifest.requested_url = request.resource.url;
    presentation.throughput.add({response.body.size(), response.elapsed});
    if (const auto& live = presentation.manifest.live)
        presentation.clock = read_origin_clock(*live, response, network, stop);
    return presentation;
}

Manifest inspect_manifest(const std::string& source, const NetworkOptions& network,
                          std::stop_token stop) {
    Fetcher fetcher(network);
    if (auto plain = open_plain_file(url_of_source(source), stop))
        return std::move(plain->manifest);
    const Response response = fetcher.get_retrying(request_for(source), stop);
    return parse_manifest(as_text(response.body), response.url, [&](const Request& link) {
        if (is_file(response.url) && !is_file(link.resource.url))
            throw Error("it is not fetched for a local manifest");
        return fetcher.get_retrying(link, stop);
    });
}

Manifest read_manifest(const Response& response, Fetcher& fetcher, std::stop_token stop) {
    return parse_manifest(as_text(response.body), response.url,
                          [&](const Request& link) { return fetcher.get_retrying(link, stop); });
}

std::uint64_t fingerprint(const Manifest& manifest) {
    // Periods and rungs come and go in a live stream.
    if (manifest.live)
        return static_cast<std::uint64_t>(manifest.live->availability_start.time_since_epoch() /
                                          1s);
    // FNV-1a. Peers compare the result, so what goes into it is part of the wire format.
    std::uint64_t hash = 0xCBF29CE484222325;
    for (const AdaptationSet& set : manifest.periods.front().sets) {
        for (const char c : identity_of(set, manifest))
            hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
    }
    return hash;
}

}  // namespace tutti::dash
