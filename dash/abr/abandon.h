#pragma once

#include "dash/abr/policy.h"

namespace tutti::dash::abr {

struct Progress {
    Measurement so_far;
    std::uint64_t expected = 0;  // bytes
    /// Until playback needs the segment.
    Duration time_left{};
};

/// Whether a download cannot arrive in time.
bool is_late(const Progress& progress);

/// Whether to give a download of `level` up: it is late, and a whole segment of the level that the
/// link now affords would arrive sooner than the rest of it.
bool should_abandon(const Progress& progress, const Ladder& ladder, int level, Duration segment);

}  // namespace tutti::dash::abr
