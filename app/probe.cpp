#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "app/commands.h"
#include "app/console.h"
#include "base/text.h"
#include "dash/manifest/playability.h"

namespace tutti::app {
namespace {

using Json = nlohmann::ordered_json;
using namespace dash;

std::string_view name_of(Kind kind) {
    return kind == Kind::video   ? "video"
           : kind == Kind::audio ? "audio"
           : kind == Kind::text  ? "text"
                                 : "other";
}

std::string_view layout_of(const Addressing& addressing) {
    if (addressing.layout == Addressing::Layout::single_file) return "single file";
    if (addressing.layout == Addressing::Layout::list) return "list";
    return addressing.timeline ? "template with timeline" : "template";
}

Json seconds_between(MediaTime start, MediaTime end) {
    return end == forever ? Json() : Json(to_seconds(end - start));
}

Json or_null(const std::optional<std::string>& text) {
    return text ? Json(*text) : Json();
}

Json to_json(const Representation& rung, const AdaptationSet& set, const KeyRing& keys) {
    Json protection;
    if (const auto& [encrypted, scheme, key_id, systems] = rung.protection; encrypted) {
        protection = {{"scheme", scheme},
                      {"key_id", key_id ? Json(to_hex(*key_id)) : Json()},
                      {"systems", systems}};
    }
    return {{"id", rung.id},
            {"bandwidth", rung.bandwidth},
            {"width", rung.width},
            {"height", rung.height},
            {"codecs", rung.codecs},
            {"mime_type", rung.mime_type},
            {"layout", layout_of(rung.addressing)},
            {"protection", protection},
            {"why_not", or_null(obstacle(rung, set, keys))}};
}

Json to_json(const Period& period, const Preferences& preferences) {
    const Selection selection = select(period, preferences);
    Json tracks = Json::array();
    for (const AdaptationSet& set : period.sets) {
        Json rungs = Json::array();
        for (const Representation& rung : set.representations)
            rungs.push_back(to_json(rung, set, preferences.keys));
        tracks.push_back({{"id", set.id},
                          {"kind", name_of(set.kind)},
                          {"language", set.language},
                          {"label", set.label},
                          {"roles", set.roles},
                          {"viewpoint", set.viewpoint},
                          {"chosen", selection.of(set.kind) == &set},
                          {"rungs", std::move(rungs)}});
    }
    return {{"id", period.id},
            {"start_s", to_seconds(period.start)},
            {"duration_s", seconds_between(period.start, period.end)},
            {"tracks", std::move(tracks)}};
}

void print_json(const Manifest& manifest, const Preferences& preferences) {
    Json periods = Json::array();
    for (const Period& period : manifest.periods) periods.push_back(to_json(period, preferences));
    const auto reason = obstacle(manifest, preferences.keys);
    const Json report{{"type", manifest.live ? "dynamic" : "static"},
                      {"duration_s", seconds_between(manifest.start(), manifest.end())},
                      {"playable", !reason},
                      {"why_not", or_null(reason)},
                      {"unresolved", manifest.unresolved},
                      {"periods", std::move(periods)}};
    // ASCII, so that no control character of a manifest reaches a terminal.
    print_line(report.dump(-1, ' ', true, Json::error_handler_t::replace));
}

std::string line_for(const Representation& rung, const AdaptationSet& set, const KeyRing& keys) {
    std::string line =
        fmt::format("    {:>9} {:>7} kbit/s  {}  {}",
                    rung.height > 0 ? fmt::format("{}x{}", rung.width, rung.height) : "",
                    (rung.bandwidth + 500) / 1000,
                    rung.codecs.empty() ? rung.mime_type : rung.codecs, layout_of(rung.addressing));
    if (const Protection& protection = rung.protection; protection.encrypted) {
        line += fmt::format(", encrypted{}{}",
                            protection.scheme.empty() ? "" : " with " + protection.scheme,
                            protection.systems.empty()
                                ? ""
                                : fmt::format(" for {}", fmt::join(protection.systems, ", ")));
    }
    const auto reason = obstacle(rung, set, keys);
    return reason && !rung.protection.encrypted ? fmt::format("{} (not played: {})", line, *reason)
                                                : line;
}

void print_text(const Manifest& manifest, const Preferences& preferences) {
    const auto print = [](const std::string& line) { print_line(printable(line)); };
    const auto length = [](MediaTime start, MediaTime end) {
        return end == forever ? "open-ended" : clock_text(end - start);
    };
    print(fmt::format("{}, {}", manifest.live ? "Live" : "On demand",
                      length(manifest.start(), manifest.end())));
    if (manifest.live && manifest.live->time_shift)
        print(fmt::format("Goes back {}", clock_text(*manifest.live->time_shift)));
    int number = 0;
    for (const Period& period : manifest.periods) {
        print(fmt::format("Period {}{}: from {}, {}", ++number,
                          period.id.empty() ? "" : fmt::format(" \"{}\"", period.id),
                          clock_text(period.start.time_since_epoch()),
                          length(period.start, period.end)));
        const Selection selection = select(period, preferences);
        for (const AdaptationSet& set : period.sets) {
            print(fmt::format("  {}: {}{}", name_of(set.kind), describe(set),
                              selection.of(set.kind) == &set ? " (chosen)" : ""));
            for (const Representation& rung : set.representations)
                print(line_for(rung, set, preferences.keys));
        }
    }
    for (const std::string& link : manifest.unresolved) print("Note: " + link);
    const auto reason = obstacle(manifest, preferences.keys);
    print(reason ? "Tutti cannot play it: " + *reason
                 : "Tutti can play it, as far as the manifest tells.");
}

}  // namespace

void run(const Probe& probe, std::stop_token stop) {
    const Manifest manifest = inspect_manifest(probe.source, probe.stream.network, stop);
    (probe.json ? print_json : print_text)(manifest, probe.stream.preferences);
}

}  // namespace tutti::app
