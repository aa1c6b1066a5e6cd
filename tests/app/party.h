#pragma once

#include <deque>

#include <gtest/gtest.h>

#include "app/viewer/follower.h"
#include "app/viewer/sound_rest.h"
#include "sync/sim/network.h"

namespace tutti::test {

using sync::sim::Network;

/// A peer and a follower as the product wires them, around a player that is only a position.
class Guest {
public:
    explicit Guest(Network::Node& own);
    Guest(const Guest&) = delete;
    Guest& operator=(const Guest&) = delete;

    sync::Peer* operator->() const { return &node.peer; }

    Network::Node& node;
    app::Follower follower;
    player::Status player{.latency = 60ms};
    Duration load_time = 100ms;
    /// Out of film for as long as this is set.
    bool starved = false;
    Duration buffer = 30s;
    /// What its sound card makes of a second.
    double crystal = 1;
    /// The film that it has open. Another takes `open_time` to open, and lasts a minute.
    sync::ItemId item = 0;
    Duration open_time = 200ms;
    bool can_open = true;
    /// From opening its sound device until that plays, if it has one that rests.
    std::optional<Duration> device_open_time;
    bool has_device_open = true;
    int cues = 0;
    int plans = 0;
    /// The largest departure from the room's speed so far.
    double most_bend = 0;

private:
    /// Returns whether the room's film is open.
    bool open(WallTime now);
    void advance(WallTime now);
    Duration tend_sound(WallTime now);
    void obey(WallTime now);

    app::SoundRest sound_rest_;
    WallTime device_ready_;
    std::optional<WallTime> opened_;
    MediaTime end_ = forever;
    WallTime last_;
    WallTime loaded_;
    WallTime start_;
    MediaTime stop_ = forever;
};

/// Guests on a simulated network.
struct Party : Network {
    using Network::Network;

    /// Adds a guest, and gives it two seconds to arrive.
    Guest& invite(const sync::PeerOptions& options = {});
    sync::Outlook outlook(const Guest& guest) const {
        return outlook_of(guest.node.peer, guest.node.local(now));
    }
    /// Between the first and the last guest.
    Duration skew() const;

    std::deque<Guest> guests;
};

class ThreeFriends : public testing::Test {
protected:
    static sync::PeerOptions named(const std::string& name) {
        return {.name = name, .film = sync::Film{2h, 1}, .start = MediaTime{100s}};
    }

    Party party{{.delay = 30ms, .jitter = 2ms}};
    Guest& ann = party.invite(named("Ann"));
    Guest& ben = party.invite(named("Ben"));
    Guest& cat = party.invite(named("Cat"));
};

}  // namespace tutti::test
