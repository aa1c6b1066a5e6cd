#pragma once

#include <stop_token>

#include "amp/features.h"
#include "dash/media/segment.h"

namespace tutti::player {

/// A span of the film, in the segments that hold it.
struct Footage {
    MediaTime from;
    MediaTime to;
    std::vector<dash::SegmentPtr> sound;
    std::vector<dash::SegmentPtr> picture;
};

/// Measures it, for a plan to choose from. Decoding pictures is the slow part, so the motion series
/// ends where the time ran out. Throws Cancelled.
amp::Features look_ahead(const Footage& footage, WallTime deadline, std::stop_token stop);

}  // namespace tutti::player
