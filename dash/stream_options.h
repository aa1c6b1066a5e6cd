#pragma once

#include "dash/abr/algorithm.h"
#include "dash/load/connection.h"
#include "dash/manifest/selection.h"

namespace tutti::dash {

struct StreamOptions {
    /// Downloading pauses once either bound is reached.
    Duration buffer_ahead = abr::default_capacity;
    std::size_t buffer_bytes = std::size_t{256} << 20;
    /// Played film that is kept, so that a short step back needs no download.
    Duration buffer_behind = 10s;
    abr::Algorithm algorithm = abr::Algorithm::automatic;
    NetworkOptions network;
    RetryPolicy retry;
    Preferences preferences;
};

}  // namespace tutti::dash
