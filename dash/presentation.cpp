#include "dash/presentation.h"

#include "dash/manifest/parser.h"

namespace tutti::dash {

Presentation open_presentation(const std::string& source, const NetworkOptions& network,
                               std::stop_token stop) {
    const std::string url = url_of_source(source);
    const Response response = Fetcher(url, network).get_retrying({{url}, max_manifest_bytes}, stop);

    Presentation presentation{.manifest = parse_manifest(as_text(response.body), response.url),
                              .bytes = response.body.size()};
    presentation.throughput.add(response.body.size(), response.elapsed);
    return presentation;
}

std::uint64_t fingerprint(const Manifest& manifest) {
    // FNV-1a. Peers compare the result, so what goes into it is part of the wire format.
    std::uint64_t hash = 0xCBF29CE484222325;
    for (const AdaptationSet& set : manifest.periods.front().sets) {
        for (const Representation& rung : set.representations) {
            for (const char c : fmt::format("{} {} {};", rung.id, rung.bandwidth, rung.codecs)) {
                hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3;
            }
        }
    }
    return hash;
}

}  // namespace tutti::dash
