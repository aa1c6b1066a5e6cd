#include "dash/retry.h"

#include <algorithm>

namespace tutti::dash {

std::optional<Duration> RetryPolicy::delay(FetchError::Cause cause, int failures,
                                           Duration failing_for, bool has_worked) const {
    const bool outage = has_worked && cause == FetchError::Cause::unreachable;
    if (outage ? failing_for >= outage_patience : failures >= attempts) return std::nullopt;
    return std::min(scaled(first_delay, std::exp2(std::min(failures - 1, 20))), longest_delay);
}

}  // namespace tutti::dash
