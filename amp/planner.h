#pragma once

#include "amp/features.h"
#include "amp/method.h"
#include "amp/rate_curve.h"

namespace tutti::amp {

/// What limits how much can be gained.
struct Supply {
    /// The film downloaded ahead; the maximum if that is all of it.
    Duration buffer = Duration::max();
    /// Seconds of film that a second of downloading brings.
    double refill = 1;
    /// The most that can be gained before a live stream's edge.
    Duration headroom = Duration::max();
};

struct Situation {
    MediaTime position;  // the earliest that the rate may change
    Duration gap{};      // positive: behind
    Supply supply;
    /// A plan must be over by here, as far as the rate limits allow.
    MediaTime film_end = forever;
};

/// The most that can be gained within `time`.
Duration affordable_gain(const Supply& supply, Duration time, const Limits& limits);

/// How much of the gap one plan can close, with the gap's sign.
Duration closable_part(const Situation& situation, const Limits& limits);

/// The film that a plan may touch, and so the span to compute features for.
Duration plan_horizon(const Situation& situation, const Limits& limits);

/// Chooses when and how fast to close the closable part of the gap. The curve has no sections if
/// the buffer allows nothing, or if the method is to jump.
RateCurve plan(Method method, const Situation& situation, const Features& features,
               const Limits& limits);

}  // namespace tutti::amp
