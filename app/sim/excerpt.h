#pragma once

#include "amp/rate_curve.h"
#include "dash/stream.h"
#include "player/decode/lookahead.h"

namespace tutti::app {

/// Downloads a span of a film, and measures it. Throws Error, or Cancelled.
amp::Features measure_excerpt(dash::Stream& stream, MediaTime from, MediaTime to,
                              std::stop_token stop);

/// A correction as the viewer would hear it.
struct Audition {
    MediaTime from;
    MediaTime to;
    amp::RateCurve curve;
    /// Skips this much at `jump_at`, or pauses there if it is negative.
    Duration jump{};
    MediaTime jump_at;
};

/// Plays it through the player, into a 16-bit WAV file. Throws Error, or Cancelled.
void write_audition(const std::string& path, dash::Stream& stream, const Audition& audition,
                    std::stop_token stop);

}  // namespace tutti::app
