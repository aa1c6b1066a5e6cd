#pragma once

#include <stop_token>

#include "amp/features.h"
#include "dash/stream.h"

namespace tutti::player {

/// Measures the buffered film of a span, for a plan to choose from. Decoding pictures is the slow
/// part, so the motion series ends where `budget` ran out. Throws Cancelled.
amp::Features look_ahead(const dash::Stream& stream, MediaTime from, MediaTime to, Duration budget,
                         std::stop_token stop);

}  // namespace tutti::player
