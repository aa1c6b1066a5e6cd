#include "dash/live/origin_clock.h"

#include <curl/curl.h>

#include "base/text.h"

namespace tutti::dash {
namespace {

std::optional<UtcTime> date_header(const Response& response) {
    const auto header = response.headers.find("date");
    const std::time_t time =
        header != response.headers.end() ? curl_getdate(header->second.c_str(), nullptr) : -1;
    if (time < 0 || time > std::time_t{1} << 32) return std::nullopt;
    // A cache repeats the date of its own copy.
    const auto age = response.headers.find("age");
    const std::uint32_t held =
        age != response.headers.end() ? parse_number<std::uint32_t>(age->second).value_or(0) : 0;
    return UtcTime{std::chrono::seconds{time} + std::chrono::seconds{held}};
}

std::optional<OriginClock> ask(const Descriptor& source, const std::string& manifest_url,
                               Fetcher& fetcher, std::stop_token stop) {
    const auto is = [&source](std::string_view method) {
        return source.scheme.starts_with(fmt::format("urn:mpeg:dash:utc:{}:", method));
    };
    if (!is("http-xsdate") && !is("http-iso") && !is("http-head")) return std::nullopt;
    for (const std::string_view url : split(trimmed(source.value), ' ')) {
        try {
            const Response response = fetcher.get({.resource = {resolve(manifest_url, url)},
                                                   .max_bytes = 4096,
                                                   .method = is("http-head") ? "HEAD" : "GET"},
                                                  stop);
            // It was read before the answer came. Erring towards earlier only adds a little delay.
            const auto time =
                is("http-head") ? date_header(response) : parse_date_time(as_text(response.body));
            if (time) return {{*time, WallClock::now()}};
        } catch (const FetchError&) {
            // On to the next.
        }
    }
    return std::nullopt;
}

}  // namespace

OriginClock read_origin_clock(const Live& live, const Response& manifest_response,
                              NetworkOptions network, std::stop_token stop) {
    constexpr std::size_t most_sources = 4;
    const OriginClock local{std::chrono::system_clock::now(), WallClock::now()};
    network.headers.clear();  // they are for the stream's servers
    network.connect_timeout = network.silence_timeout = 2s;
    Fetcher fetcher(network);
    for (const Descriptor& source :
         std::span(live.clocks).first(std::min(live.clocks.size(), most_sources))) {
        const auto stated = source.scheme.starts_with("urn:mpeg:dash:utc:direct:")
                                ? parse_date_time(source.value)
                                : std::nullopt;
        if (stated) return {*stated, local.read_at};
        if (const auto answer = ask(source, manifest_response.url, fetcher, stop)) return *answer;
    }
    // The header counts whole seconds, so a local clock that agrees with it is the better one.
    const auto date = date_header(manifest_response);
    return date && abs(*date + 500ms - local.utc) > 1s ? OriginClock{*date, local.read_at} : local;
}

}  // namespace tutti::dash
