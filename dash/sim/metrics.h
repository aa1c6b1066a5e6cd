#pragma once

#include "dash/sim/client.h"

namespace tutti::dash::sim {

/// Those of Sieber 2013, 4.2, and a QoE score. Each is the mean over sessions, but for the peak.
struct Metrics {
    double mean_quality = 0;
    std::vector<double> time_on_level;  // shares
    double mbit_per_s = 0;              // of the levels played
    double switches_per_minute = 0;
    double switch_size = 0;  // in levels
    double stalls = 0;
    double stall_s = 0;
    double start_delay_s = 0;
    double utilisation = 0;  // of what the link could carry
    double wasted = 0;       // downloaded but not played, as a share of the film at its top level
    double mean_memory_mb = 0;
    double peak_memory_mb = 0;
    /// Per segment: its Mbit/s, less the change from the one before, less the top level's Mbit/s
    /// for each second of stall.
    double qoe = 0;
};

Metrics measure(const Content& content, std::span<const Session> sessions);

/// The mean difference between two clients that shared a link.
struct Unfairness {
    double quality = 0;
    double switches_per_minute = 0;
};

/// Each two sessions in a row are such a pair.
Unfairness unfairness(const Content& content, std::span<const Session> sessions);

}  // namespace tutti::dash::sim
