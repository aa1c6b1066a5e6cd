#pragma once

#include <optional>

#include "dash/net/fetch.h"

namespace tutti::dash {

/// When to ask again for a segment that failed.
struct RetryPolicy {
    /// For a fault of the one segment. The buffer hides this many tries.
    int attempts = 3;
    Duration first_delay = 100ms;
    Duration longest_delay = 2s;
    /// For a fault of the network, where skipping ahead would only lose film.
    Duration outage_patience = 120s;

    /// The wait before the next attempt, or none to give up. A server that has never worked gets
    /// no patience, so that a wrong address is reported at once.
    std::optional<Duration> delay(FetchError::Cause cause, int failures, Duration failing_for,
                                  bool has_worked) const;
};

}  // namespace tutti::dash
