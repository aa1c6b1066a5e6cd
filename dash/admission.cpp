#include "dash/admission.h"

#include <algorithm>

#include "dash/load/rungs.h"
#include "dash/manifest/playability.h"

namespace tutti::dash {
namespace {

bool plays_layers(const Period& period, const Preferences& preferences) {
    const AdaptationSet* video = select(period, preferences).video;
    return video != nullptr && ladder_of(playable_rungs(*video, preferences.keys)).layered;
}

std::optional<std::string> obstacle_to_layers(const Period& period, const KeyRing& keys) {
    for (const AdaptationSet& set : period.sets) {
        const auto layer =
            std::ranges::find_if(set.representations, [](const Representation& rung) {
                return !rung.depends_on.empty() && rung.unknown_essential.empty();
            });
        if (set.kind == Kind::video && layer != set.representations.end())
            return obstacle(*layer, set, keys);
    }
    return std::nullopt;
}

}  // namespace

Manifest admitted(Manifest manifest, const StreamOptions& options, const Notify& notify) {
    const KeyRing& keys = options.preferences.keys;
    const std::string name = display_name(manifest.url);
    if (const auto reason = obstacle(manifest, keys))
        throw Error("cannot play {}: {}", name, *reason);

    const Period& first = manifest.periods.front();
    const auto no_layers = obstacle_to_layers(first, keys);
    if (abr::needs_layers(options.algorithm) &&
        std::ranges::none_of(manifest.periods, [&](const Period& period) {
            return plays_layers(period, options.preferences);
        })) {
        throw Error("cannot play {} with --abr {}, which needs layered video: {}", name,
                    name_of(options.algorithm),
                    no_layers ? "what is above its base layer cannot be played, as " + *no_layers
                              : "it has no layers");
    }

    for (const std::string& link : manifest.unresolved) notify(link);
    if (no_layers) notify("playing only the base layer, and not what is above it: " + *no_layers);
    const auto sound = std::ranges::find(first.sets, Kind::audio, &AdaptationSet::kind);
    if (sound != first.sets.end() && select(first, {.keys = keys}).audio == nullptr)
        notify("playing without the sound: " +
               *obstacle(sound->representations.front(), *sound, keys));
    return manifest;
}

}  // namespace tutti::dash
