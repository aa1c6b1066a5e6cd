#pragma once

#include <deque>

#include "app/viewer/follower.h"
#include "tests/sync/simulation.h"

namespace tutti::test {

/// A peer and a follower as the product wires them, around a player that is only a position.
class Guest {
public:
    explicit Guest(Simulation::Node& own);
    Guest(const Guest&) = delete;
    Guest& operator=(const Guest&) = delete;

    Simulation::Node& node;
    app::Follower follower;
    player::Status player{.latency = 60ms};
    Duration load_time = 100ms;
    /// Out of film for as long as this is set.
    bool starved = false;
    /// What its sound card makes of a second.
    double crystal = 1;
    int cues = 0;
    int plans = 0;
    /// The largest departure from the room's speed so far.
    double most_bend = 0;

private:
    void advance(WallTime now);
    void obey(WallTime now);

    WallTime last_;
    WallTime loaded_;
    WallTime start_;
    MediaTime stop_ = forever;
};

/// Guests on a simulated network.
struct Party : Simulation {
    using Simulation::Simulation;

    /// Adds a guest, and gives it two seconds to arrive.
    Guest& invite(const sync::PeerOptions& options = {});
    /// Between the first and the last guest.
    Duration skew() const;

    std::deque<Guest> guests;
};

}  // namespace tutti::test
