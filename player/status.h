#pragma once

#include "amp/rate_curve.h"
#include "base/time.h"

namespace tutti::player {

enum class Phase {
    loading,   // cued, and not yet able to play
    ready,     // holding a position, able to start
    starting,  // told to start, and not yet heard
    playing,
    stalled,  // out of film; goes on by itself
    ended,
};

struct Status {
    Phase phase = Phase::loading;
    MediaTime position;
    double rate = 1;
    /// From now until sound that is rendered next is heard. A start needs this much notice.
    Duration latency{};
};

/// The viewers' choice of speed, and its latest change.
struct Speed {
    double before = 1;
    MediaTime changes_at = MediaTime::min();
    double after = 1;

    double at(MediaTime position) const { return position < changes_at ? before : after; }
};

/// The playback rate is the product of all three.
struct Tempo {
    Speed speed;
    double trim = 1;
    amp::RateCurve curve;

    double rate_at(MediaTime position) const {
        return speed.at(position) * trim * curve.rate_at(position);
    }
};

}  // namespace tutti::player
