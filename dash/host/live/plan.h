#pragma once

#include <vector>

#include "dash/pack/picture.h"

namespace tutti::dash::host::live {

/// What a source is encoded into. Time is divided into slots, each for one picture.
struct Plan {
    /// Smallest first, and each twice the size of the one before.
    std::vector<pack::PictureFormat> rungs;
    bool has_sound = false;
    Ticks slot_ticks = 0;  // in `pack::picture_time_base`
    std::int64_t slots_per_segment = 0;

    const pack::PictureFormat& top() const { return rungs.back(); }
    Duration slot_length() const { return time_of(1).time_since_epoch(); }
    MediaTime time_of(std::int64_t slot) const;

    /// The slot to encode after `slot`, if it is `now`. An encoder that has fallen behind leaves
    /// out pictures, but never the first of a segment.
    std::int64_t slot_after(std::int64_t slot, MediaTime now) const;
};

/// Throws Error if the picture is too small to encode.
Plan plan_for(pack::PictureFormat source, bool has_sound);

}  // namespace tutti::dash::host::live
