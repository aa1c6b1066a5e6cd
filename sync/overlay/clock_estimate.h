#pragma once

#include <deque>

#include "base/time.h"

namespace tutti::sync {

/// A reading of a peer's own monotonic clock, counted from that peer's start.
using PeerTime = Duration;

/// Translates a neighbour's clock into ours. No message arrives before it is sent, so each one
/// bounds the offset from one side. The estimate lies midway between the tightest recent bounds,
/// which need not come from the same round trip.
class ClockEstimate {
public:
    struct RoundTrip {
        WallTime sent;
        PeerTime arrived;
        PeerTime answered;
        WallTime returned;
    };

    /// Returns whether the neighbour's clock has leapt ahead, which means that ours stood still.
    bool add(const RoundTrip& trip);

    /// Valid once there is a sample.
    WallTime to_local(PeerTime time) const { return tightest_.middle() + time; }
    /// The usual one.
    Duration round_trip() const { return round_trip_; }
    int samples() const { return samples_; }

private:
    /// On our time at the neighbour's zero.
    struct Bounds {
        WallTime taken;
        WallTime earliest;
        WallTime latest;

        Duration width() const { return latest - earliest; }
        WallTime middle() const { return earliest + width() / 2; }
    };

    void estimate(WallTime now);
    double drift() const;

    std::deque<Bounds> buckets_;  // the tightest of each few seconds
    Bounds tightest_;
    Duration round_trip_{};
    int samples_ = 0;
};

}  // namespace tutti::sync
