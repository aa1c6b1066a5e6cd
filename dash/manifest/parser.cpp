#include "dash/manifest/parser.h"

#include <algorithm>

#include "base/encoding.h"
#include "base/error.h"
#include "base/text.h"
#include "dash/manifest/attributes.h"
#include "dash/manifest/descriptors.h"
#include "dash/manifest/period_parser.h"

namespace tutti::dash {
namespace {

/// Sums of positions must not overflow.
constexpr MediaTime latest_start{100 * 365 * 24h};

/// What people name by mistake.
std::optional<std::string_view> other_format(std::string_view bytes) {
    if (bytes.starts_with("\x1A\x45\xDF\xA3") ||
        (bytes.size() > 8 && (bytes.substr(4, 4) == "ftyp" || bytes.substr(4, 4) == "styp")))
        return "a media file";
    const std::string head = lowercase(trimmed(to_utf8(bytes.substr(0, 1024))));
    const auto has = [&head](std::string_view text) {
        return head.find(text) != std::string::npos;
    };
    if (head.starts_with("#extm3u")) return "an HLS playlist";
    if (has("<mpd")) return std::nullopt;
    if (has("<!doctype html") || has("<html") || has("<head>") || has("<body"))
        return "an HTML page";
    if (has("<smoothstreamingmedia")) return "a Smooth Streaming manifest";
    if (head.starts_with('{')) return "a JSON document";
    return std::nullopt;
}

Live parse_live(xml::Element mpd, const std::string& url) {
    Live live{.update_period = duration_attribute(mpd, "minimumUpdatePeriod"),
              .time_shift = duration_attribute(mpd, "timeShiftBufferDepth"),
              .suggested_delay = duration_attribute(mpd, "suggestedPresentationDelay"),
              .clocks = parse_descriptors(mpd, "UTCTiming")};
    if (const auto text = mpd.attribute("availabilityStartTime")) {
        const auto start = parse_date_time(*text);
        if (!start)
            throw Error("MPD@availabilityStartTime is \"{}\", which is not a date and time",
                        printable(*text, 60));
        live.availability_start = *start;
    }
    if (const auto location = mpd.child("Location")) live.location = resolve(url, location->text());
    const auto service = mpd.child("ServiceDescription");
    if (const auto latency = service ? service->child("Latency") : std::nullopt) {
        if (const auto target = integer_attribute(*latency, "target"))
            live.suggested_delay = std::min<std::int64_t>(*target, 3'600'000) * 1ms;
    }
    live.has_end = mpd.attribute("mediaPresentationDuration") || !live.update_period;
    return live;
}

void parse_periods(xml::Element mpd, Manifest& manifest) {
    PeriodParser parser(mpd, manifest.url);
    auto& periods = manifest.periods;
    for (const xml::Element element : mpd.children("Period")) {
        Period period{.id = element.attribute("id").value_or(""),
                      .start = periods.empty() ? MediaTime{} : periods.back().end,
                      .local = is_file(manifest.url) && !has_remote_content(element)};
        if (const auto start = duration_attribute(element, "start"))
            period.start = MediaTime{*start};
        if (period.start > latest_start) {
            if (manifest.live) continue;  // announced early; a later manifest gives its start
            throw Error("a period has no start, and the one before it has no usable duration");
        }
        if (const auto duration = duration_attribute(element, "duration"))
            period.end = period.start + *duration;
        if (!periods.empty()) {
            if (period.start < periods.back().start) throw Error("its periods are out of order");
            periods.back().end = std::min(periods.back().end, period.start);
        }
        period.sets = parser.sets_of(element);
        periods.push_back(std::move(period));
    }
    if (periods.empty()) return;
    if (const auto duration = duration_attribute(mpd, "mediaPresentationDuration");
        duration > 0s && periods.back().end == forever) {
        // It counts from 0, but some packagers count from the first period.
        const MediaTime end = MediaTime{*duration} > periods.back().start
                                  ? MediaTime{*duration}
                                  : manifest.start() + *duration;
        periods.back().end = std::max(periods.back().start, end);
    }
}

Manifest parse_mpd(xml::Element mpd, const std::string& url, const FetchLink& fetch) {
    if (mpd.name() != "MPD") throw Error("its root element is <{}>, not <MPD>", mpd.name());
    Manifest manifest{.url = url, .unresolved = resolve_links(mpd, url, fetch)};
    if (lowercase(trimmed(mpd.attribute("type").value_or(""))) == "dynamic")
        manifest.live = parse_live(mpd, url);
    if (const auto object = mpd.child("IDMSSessionObject"); object && object->attribute("href")) {
        manifest.session_link = resolve(url, *object->attribute("href"));
    }
    parse_periods(mpd, manifest);
    if (manifest.periods.empty() && !manifest.live && manifest.unresolved.empty())
        throw Error("it has no Period");
    return manifest;
}

}  // namespace

Manifest parse_manifest(std::string_view bytes, const std::string& url, const FetchLink& fetch) {
    if (const auto format = other_format(bytes)) {
        throw Error("{} is {}, not a DASH manifest; name the stream's .mpd file", display_name(url),
                    *format);
    }
    try {
        return parse_mpd(xml::Document::parse(bytes).root(), url, fetch);
    } catch (const Error& error) {
        throw Error(
            "{} is not a usable DASH manifest ({}); check that it is the stream's .mpd file",
            display_name(url), error.what());
    }
}

}  // namespace tutti::dash
