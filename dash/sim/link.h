#pragma once

#include <stop_token>

#include "dash/sim/client.h"
#include "dash/sim/trace.h"

namespace tutti::dash::sim {

/// A bottleneck, shared equally among the downloads of the moment.
struct Link {
    const Trace& trace;
    Duration entry{};  // where in the trace it begins
    /// When each client begins.
    std::vector<Duration> arrivals{0s};
    /// A download without end competes.
    bool cross_traffic = false;
};

/// Plays the film to its end on each client. Throws Cancelled.
std::vector<Session> simulate(const Setup& setup, const Link& link, bool keep_history,
                              std::stop_token stop);

}  // namespace tutti::dash::sim
