#pragma once

#include <stop_token>

#include "sync/agreement/agreement.h"

// The experiment of Rainer 2015, 3.4: peers on a random graph, none of whom agree at first.

namespace tutti::sync::sim {

struct Experiment {
    Algorithm algorithm = Algorithm::automatic;
    int peers = 0;
    /// The chance that two peers can reach each other.
    double connectivity = 0.35;
    double loss = 0;
    Duration round_trip = 80ms;
    std::uint64_t seed = 1;
};

/// The baselines' traffic grows with the square or the cube of the peers, and so does the time that
/// it takes to simulate them.
inline constexpr int most_flooding_peers = 300;

/// Traffic is what a peer sends, with its IPv4 and UDP headers.
struct Outcome {
    /// From the first instant at which a round may begin, until every peer holds the mean of all.
    double agreement_s = 0;
    double kbit_per_s_per_peer = 0;
    double busiest_kbit_per_s = 0;
    /// Of the worst peer, against the true mean.
    double error_ms = 0;
    /// Once all play in step.
    double rest_kbit_per_s_per_peer = 0;
    double rest_busiest_kbit_per_s = 0;
    double neighbours = 0;
};

/// One run. Throws Error if the peers do not come together, or Cancelled.
Outcome conduct(const Experiment& experiment, std::stop_token stop);

}  // namespace tutti::sync::sim
