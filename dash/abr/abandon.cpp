#include "dash/abr/abandon.h"

namespace tutti::dash::abr {

bool is_late(const Progress& progress) {
    // Before this, the rate shows the round trip and TCP's slow start rather than the link.
    constexpr Duration least_evidence = 500ms;
    const auto [received, elapsed] = progress.so_far;
    // Silence tells no rate. It is taken to last as long again, once a handshake cannot explain it.
    if (received == 0) return elapsed >= 2 * least_evidence && elapsed >= progress.time_left;
    if (elapsed < least_evidence || received >= progress.expected) return false;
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
