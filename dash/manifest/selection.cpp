#include "dash/manifest/selection.h"

#include <algorithm>

namespace tutti::dash {

const AdaptationSet* select_set(const Period& period, Kind kind) {
    const AdaptationSet* first = nullptr;
    for (const AdaptationSet& set : period.sets) {
        if (set.kind != kind) continue;
        if (std::ranges::find(set.roles, "main") != set.roles.end()) return &set;
        if (first == nullptr) first = &set;
    }
    return first;
}

bool sound_is_muxed(const Period& period) {
    const AdaptationSet* video = select_set(period, Kind::video);
    return video != nullptr && video->muxed && select_set(period, Kind::audio) == nullptr;
}

bool offers(const Manifest& manifest, Kind kind) {
    return std::ranges::any_of(manifest.periods, [kind](const Period& period) {
        return select_set(period, kind) != nullptr ||
               (kind == Kind::audio && sound_is_muxed(period));
    });
}

}  // namespace tutti::dash
