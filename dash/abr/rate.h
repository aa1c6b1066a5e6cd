#pragma once

#include <cstdint>
#include <span>

#include "base/time.h"

namespace tutti::dash::abr {

/// The exponential average of the measured throughput (Rainer 2015, equation 3.7).
class ThroughputEstimate {
public:
    /// The first measurement, that of the manifest's download, is taken as it is.
    void add(std::uint64_t bytes, Duration elapsed);

    double bits_per_second() const { return estimate_; }

private:
    static constexpr double newest_weight = 0.65;

    double estimate_ = 0;
};

/// Rate-based adaptation: the highest rung that `budget` pays for, or the lowest if none.
/// Both are in bit/s, and the ladder rises.
std::size_t rung_for_rate(std::span<const std::int64_t> ladder, double budget);

}  // namespace tutti::dash::abr
