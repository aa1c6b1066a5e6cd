#pragma once

#include <optional>

#include "amp/features.h"
#include "amp/rate_curve.h"

namespace tutti::amp {

struct Limits {
    /// Short sections between these rates go unnoticed.
    double slowest = 0.8;
    double fastest = 1.25;
    /// Each part of a gap is closed within this time.
    Duration deadline = 10s;
    /// Speeding never drains the buffer below this (L in Rainer 2015, section 4.4).
    Duration buffer_floor = 6s;
};

struct Situation {
    MediaTime position;  // the earliest start of a section
    Duration gap{};      // positive: behind
    /// The film downloaded beyond `position`.
    Duration buffer{};
    /// The buffer reaches the end of the film, so it cannot run dry.
    bool buffer_complete = false;
    /// Seconds of film that a second of downloading brings.
    double refill = 1;
    /// The most that can be gained before a live stream's edge.
    Duration headroom = Duration::max();
};

/// How much of the gap one plan can close within the limits, with the gap's sign.
Duration closable_part(const Situation& situation, const Limits& limits);

/// The film that a plan may touch, and so the span to compute features for.
Duration plan_horizon(const Situation& situation, const Limits& limits);

/// Dynamic AMP: chooses when and how fast to close the closable part of the gap, so that it is
/// noticed least. The curve has no sections if the buffer allows nothing.
RateCurve plan(const Situation& situation, const Features& features, const Limits& limits);

}  // namespace tutti::amp
