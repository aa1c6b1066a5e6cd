#pragma once

#include <chrono>
#include <cmath>

namespace tutti {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

/// This machine's monotonic clock. Its epoch means nothing on any other machine.
using WallClock = std::chrono::steady_clock;
using WallTime = std::chrono::time_point<WallClock, Duration>;

/// A position in the film, counted from the start of the presentation.
struct FilmClock {
    using duration = Duration;
};
using MediaTime = std::chrono::time_point<FilmClock, Duration>;

/// Later than every position. Compare with it and subtract from it, but never add to it.
inline constexpr MediaTime forever = MediaTime::max();

constexpr double to_seconds(Duration span) {
    return std::chrono::duration<double>(span).count();
}

constexpr double to_seconds(MediaTime position) {
    return to_seconds(position.time_since_epoch());
}

inline Duration from_seconds(double seconds) {
    return Duration{std::llround(seconds * 1e9)};
}

inline Duration scaled(Duration span, double factor) {
    return Duration{std::llround(static_cast<double>(span.count()) * factor)};
}

}  // namespace tutti
