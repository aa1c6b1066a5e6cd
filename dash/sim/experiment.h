#pragma once

#include <stop_token>

#include "dash/sim/metrics.h"
#include "dash/sim/trace.h"

// The scenarios of Sieber 2013, 4.6.

namespace tutti::dash::sim {

enum class Scenario { drive, constant, two_clients, cross_traffic };
inline constexpr std::array<std::string_view, 4> scenario_names{"drive", "constant", "two-clients",
                                                                "cross-traffic"};

struct Experiment {
    Setup setup;
    Scenario scenario = Scenario::drive;
    /// The first begins at the trace's start, and the others anywhere in it.
    int runs = 30;
    std::uint32_t seed = 1;
};

/// Returns a session for each run, or two in a row for two clients. Those of the first run have
/// their history. Throws Error if the link is far too slow for the film, or Cancelled.
std::vector<Session> conduct(const Experiment& experiment, const Trace& trace,
                             std::stop_token stop);

/// The steps of the thesis: multiples of the lowest bit rate, up to the first that carries the top.
/// Beside cross traffic they are doubled.
std::vector<double> constant_limits(const Experiment& experiment);

}  // namespace tutti::dash::sim
