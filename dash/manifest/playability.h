#pragma once

#include "dash/manifest/manifest.h"
#include "dash/media/clear_key.h"

namespace tutti::dash {

/// Why a representation cannot be played as the film, as a clause such as "it is for trick play".
std::optional<std::string> obstacle(const Representation& rung, const AdaptationSet& set,
                                    const KeyRing& keys);

/// Either independent rungs by rising bandwidth, or a base layer and the layers on it in order.
std::vector<const Representation*> playable_rungs(const AdaptationSet& set, const KeyRing& keys);

/// Why the presentation cannot be played, as far as its manifest tells. A film whose picture is
/// locked or cannot be decoded is refused, rather than played as sound alone.
std::optional<std::string> obstacle(const Manifest& manifest, const KeyRing& keys);

}  // namespace tutti::dash
