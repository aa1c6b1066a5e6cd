#include "dash/manifest/playability.h"

#include <algorithm>

#include <fmt/format.h>

#include "base/error.h"
#include "base/text.h"
#include "dash/manifest/codecs.h"
#include "dash/manifest/url_template.h"
#include "dash/media/superframe.h"

namespace tutti::dash {
namespace {

std::optional<std::string> lock_on(const Representation& rung, const KeyRing& keys) {
    const auto& [encrypted, scheme, key_id, systems] = rung.protection;
    if (!encrypted) return std::nullopt;
    if (key_id ? !keys.contains(*key_id) : keys.empty()) {
        const std::string option = fmt::format("--key {}:KEY", key_id ? to_hex(*key_id) : "KID");
        if (systems.empty() || std::ranges::count(systems, "ClearKey") > 0) {
            return fmt::format("it is encrypted{}; give its key with {}",
                               systems.empty() ? "" : " with ClearKey", option);
        }
        return fmt::format(
            "it is protected by {} DRM, which Tutti cannot unlock; if you hold the key, give it "
            "with {}",
            fmt::join(systems, ", "), option);
    }
    if (!scheme.empty() && scheme != "cenc" && scheme != "cbcs")
        return fmt::format("it is encrypted with {}, and Tutti decrypts only cenc and cbcs",
                           scheme);
    if (rung.mime_type.ends_with("webm") || rung.mime_type.ends_with("mp2t"))
        return "it is encrypted, and Tutti decrypts only MP4";
    return std::nullopt;
}

std::optional<std::string> fault_in(const Addressing& addressing) {
    using enum Addressing::Layout;
    if (addressing.layout == list && !addressing.media_list)
        return "its SegmentList has no segments";
    if (addressing.layout == pattern && addressing.media_pattern.empty())
        return "its SegmentTemplate has no @media";
    try {
        expand_template(addressing.media_pattern, {});
        expand_template(addressing.initialization_pattern, {});
    } catch (const Error& error) {
        return error.what();
    }
    return std::nullopt;
}

std::optional<std::string> own_obstacle(const Representation& rung, Kind kind,
                                        const KeyRing& keys) {
    if (rung.unknown_essential.ends_with("trickmode")) return "it is for trick play";
    if (rung.unknown_essential.ends_with("thumbnail_tile") || rung.mime_type.starts_with("image/"))
        return "it holds thumbnails";
    if (!rung.unknown_essential.empty())
        return fmt::format("it needs the unknown essential property {}", rung.unknown_essential);
    if (kind == Kind::other) return "it is neither picture, sound nor subtitles";
    if (!rung.depends_on.empty() && layering_of(rung) == Layering::svc)
        return "it is an H.264/SVC enhancement layer, which FFmpeg cannot decode";
    if (!rung.depends_on.empty() && layering_of(rung) == Layering::other)
        return "it is an enhancement layer, and Tutti joins only those of VP9";
    if (auto lock = lock_on(rung, keys)) return lock;
    if (!may_decode(rung.codecs, kind))
        return fmt::format("there is no decoder for its codec {}", printable(rung.codecs, 80));
    return fault_in(rung.addressing);
}

using Rungs = std::vector<const Representation*>;

/// `base` and, in order, the layers that need the one before and nothing outside the chain.
Rungs chain_from(const Representation& base, const Rungs& layers) {
    Rungs chain{&base};
    const auto continues = [&chain](const Representation* layer) {
        auto needed = split(layer->depends_on, ' ');
        const auto in_chain = [&chain](std::string_view id) {
            return std::ranges::count(chain, id, &Representation::id) > 0;
        };
        std::erase(needed, "");
        return !in_chain(layer->id) && std::ranges::count(needed, chain.back()->id) > 0 &&
               std::ranges::all_of(needed, in_chain);
    };
    while (chain.size() < most_frames_in_superframe) {
        const auto next = std::ranges::find_if(layers, continues);
        if (next == layers.end()) break;
        chain.push_back(*next);
    }
    return chain;
}

/// The reason for the first set that is meant as the film, unless some set of the kind plays.
std::optional<std::string> obstacle_to_all(const Period& period, Kind kind, const KeyRing& keys) {
    std::optional<std::string> reason;
    for (const AdaptationSet& set : period.sets) {
        if (set.kind != kind) continue;
        if (!playable_rungs(set, keys).empty()) return std::nullopt;
        const Representation& rung = set.representations.front();
        const bool is_needed =
            kind == Kind::video ? rung.unknown_essential.empty() : lock_on(rung, keys).has_value();
        if (is_needed && !reason) reason = obstacle(rung, set, keys);
    }
    return reason;
}

}  // namespace

std::optional<std::string> obstacle(const Representation& rung, const AdaptationSet& set,
                                    const KeyRing& keys) {
    if (auto reason = own_obstacle(rung, set.kind, keys)) return reason;
    if (!rung.depends_on.empty() && std::ranges::count(playable_rungs(set, keys), &rung) == 0)
        return "it is an enhancement layer, and the layers below it are not played from its set";
    return std::nullopt;
}

Rungs playable_rungs(const AdaptationSet& set, const KeyRing& keys) {
    Rungs rungs;
    Rungs layers;
    for (const Representation& rung : set.representations) {
        if (!own_obstacle(rung, set.kind, keys))
            (rung.depends_on.empty() ? rungs : layers).push_back(&rung);
    }
    // Among several independent rungs, layers would be a second ladder.
    return rungs.size() == 1 ? chain_from(*rungs.front(), layers) : rungs;
}

std::optional<std::string> obstacle(const Manifest& manifest, const KeyRing& keys) {
    bool plays = false;
    std::optional<std::string> first_reason;
    for (const Period& period : manifest.periods) {
        for (const Kind kind : {Kind::video, Kind::audio}) {
            if (auto reason = obstacle_to_all(period, kind, keys)) return reason;
        }
        for (const AdaptationSet& set : period.sets) {
            if (set.kind != Kind::video && set.kind != Kind::audio) continue;
            plays = plays || !playable_rungs(set, keys).empty();
            if (!first_reason) first_reason = obstacle(set.representations.front(), set, keys);
        }
    }
    if (plays) return std::nullopt;
    if (!manifest.unresolved.empty()) return manifest.unresolved.front();
    return first_reason.value_or("it has no sound or picture");
}

}  // namespace tutti::dash
