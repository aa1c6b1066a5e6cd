#pragma once

#include <cstdint>

#include "base/time.h"

namespace tutti::dash::abr {

struct Progress {
    std::uint64_t received = 0;
    std::uint64_t expected = 0;
    Duration elapsed{};
    /// Until playback needs the segment.
    Duration time_left{};
};

/// Whether to give a download up for a lower rung: it cannot arrive in time, and a whole segment of
/// `fallback_bytes` would arrive sooner than the rest of it.
bool should_abandon(const Progress& progress, std::uint64_t fallback_bytes);

}  // namespace tutti::dash::abr
