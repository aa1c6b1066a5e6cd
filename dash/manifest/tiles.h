#pragma once

#include "dash/manifest/manifest.h"

// Thumbnails, as the DASH-IF guidelines define them: each segment of an image set is a sheet of
// tiles, which share its time evenly.

namespace tutti::dash {

struct Tile {
    const Period* period = nullptr;
    const Representation* representation = nullptr;
    Resource sheet;         // relative to the representation's base
    std::size_t index = 0;  // counted row by row
};

/// Of several sizes, the one that suits a seek bar.
std::optional<Tile> tile_at(const Manifest& manifest, MediaTime time);

}  // namespace tutti::dash
