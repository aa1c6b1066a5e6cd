#pragma once

#include <optional>
#include <string>

#include "app/viewer/comfort.h"
#include "player/player.h"

namespace tutti::app {

/// A viewer's state at one instant.
struct Snapshot {
    WallTime time;
    player::Status player;
    player::Totals totals;
    bool paused = false;
    double speed = 1;
    std::size_t peers = 0;
    bool waits = false;
    std::vector<std::string> awaited;
    Duration gap{};
    Duration buffer{};
    double throughput = 0;  // bit/s
    amp::RateCurve plan;
    Comfort comfort;
    int switches = 0;
    double mean_quality = 0;
    int jumps = 0;
    int plans = 0;
    std::uint64_t downloaded_bytes = 0;  // from the origin or the host
    std::uint64_t bytes_from_peers = 0;
    std::uint64_t bytes_to_peers = 0;
    dash::Extent extent;
    /// Why playback cannot go on.
    std::optional<std::string> failure;
};

}  // namespace tutti::app
