#pragma once

#include <deque>

#include "base/time.h"

namespace tutti::sync {

/// A reading of a peer's own monotonic clock, counted from that peer's start.
using PeerTime = Duration;

/// Translates a neighbour's clock into ours, from round trips as NTP does. A round trip bounds its
/// own error by half its delay, so the quickest one wins, until age outweighs its lead.
class ClockEstimate {
public:
    struct RoundTrip {
        WallTime sent;
        PeerTime arrived;
        PeerTime answered;
        WallTime returned;
    };

    void add(const RoundTrip& trip);

    /// Valid once there is a sample.
    WallTime to_local(PeerTime time) const { return origin_ + time; }
    Duration round_trip() const { return round_trip_; }
    int samples() const { return samples_; }

private:
    struct Sample {
        WallTime taken;
        WallTime origin;  // our time at the neighbour's zero
        Duration delay;
    };

    double drift() const;

    std::deque<Sample> best_;  // the quickest of each few seconds
    WallTime bucket_began_;
    WallTime origin_;
    Duration round_trip_{};
    int samples_ = 0;
};

}  // namespace tutti::sync
