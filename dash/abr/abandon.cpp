#include "dash/abr/abandon.h"

namespace tutti::dash::abr {

bool is_late(const Progress& progress) {
    // Before this, the rate shows the round trip and TCP's slow start rather than the link.
    constexpr Duration least_evidence = 500ms;
    const auto [received, elapsed] = progress.so_far;
    if (elapsed < least_evidence || received == 0 || received >= progress.expected) return false;
    return to_seconds(elapsed) * static_cast<double>(progress.expected - received) >
           to_seconds(progress.time_left) * static_cast<double>(received);
}

bool should_abandon(const Progress& progress, const Ladder& ladder, int level, Duration segment) {
    if (!is_late(progress)) return false;
    const int fallback = ladder.afforded(progress.so_far.bits_per_second());
    return fallback < level && ladder.bandwidth(fallback) / 8 * to_seconds(segment) <
                                   static_cast<double>(progress.expected - progress.so_far.bytes);
}

}  // namespace tutti::dash::abr
