#pragma once

#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// The set to play for `kind`: the one with the role "main", or else the first. Null if none.
const AdaptationSet* select_set(const Period& period, Kind kind);

/// Whether the period's sound comes inside its video segments.
bool sound_is_muxed(const Period& period);

/// Whether any period has something of this kind to play.
bool offers(const Manifest& manifest, Kind kind);

}  // namespace tutti::dash
