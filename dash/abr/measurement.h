#pragma once

#include <algorithm>
#include <cstdint>

#include "base/time.h"

namespace tutti::dash::abr {

/// What the link carried, and how long that took.
struct Measurement {
    std::uint64_t bytes = 0;
    Duration elapsed{};

    double bits_per_second() const {
        return 8 * static_cast<double>(bytes) / to_seconds(std::max<Duration>(elapsed, 1us));
    }
    Measurement& operator+=(const Measurement& more) {
        bytes += more.bytes;
        elapsed += more.elapsed;
        return *this;
    }
};

}  // namespace tutti::dash::abr
