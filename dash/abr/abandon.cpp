#include "dash/abr/abandon.h"

namespace tutti::dash::abr {

bool should_abandon(const Progress& progress, std::uint64_t fallback_bytes) {
    // Before this, the rate shows the round trip and TCP's slow start rather than the link.
    constexpr Duration least_evidence = 500ms;
    if (progress.elapsed < least_evidence || progress.received == 0 ||
        progress.received >= progress.expected)
        return false;
    const std::uint64_t remaining = progress.expected - progress.received;
    const double seconds = to_seconds(progress.elapsed) * static_cast<double>(remaining) /
                           static_cast<double>(progress.received);
    return seconds > to_seconds(progress.time_left) && fallback_bytes < remaining;
}

}  // namespace tutti::dash::abr
