#include "dash/abr/rate.h"

#include <algorithm>

namespace tutti::dash::abr {

void ThroughputEstimate::add(std::uint64_t bytes, Duration elapsed) {
    const double measured =
        8 * static_cast<double>(bytes) / to_seconds(std::max<Duration>(elapsed, 1us));
    estimate_ = estimate_ > 0 ? std::lerp(estimate_, measured, newest_weight) : measured;
}

std::size_t rung_for_rate(std::span<const std::int64_t> ladder, double budget) {
    std::size_t rung = 0;
    while (rung + 1 < ladder.size() && static_cast<double>(ladder[rung + 1]) <= budget) ++rung;
    return rung;
}

}  // namespace tutti::dash::abr
