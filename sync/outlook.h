#pragma once

#include <vector>

#include "base/time.h"
#include "sync/address.h"
#include "sync/presence.h"

namespace tutti::sync {

class Peer;

/// The room as one member sees it, ready to be shown. All its text is printable.
struct Outlook {
    struct Friend {
        PeerId id = 0;
        std::string name;
        Presence presence = Presence::in_sync;
        Duration gap{};  // positive: behind the room
        bool direct = false;
        Duration round_trip{};
        bool is_host = false;
        bool may_steer = true;
        bool is_ready = false;
    };
    struct Line {
        std::uint64_t key = 0;
        std::string name;
        std::string text;
        bool is_own = false;
    };
    struct Item {
        std::uint64_t id = 0;
        std::string title;
        std::string added_by;
    };
    struct ReadyCheck {
        std::string asker;
        std::vector<std::string> awaited;  // without us
        bool we_are_ready = false;
        std::optional<WallTime> starts_at;  // during the countdown
    };
    struct Undo {
        std::string who;
        MediaTime from;
        MediaTime to;
        WallTime when;
    };

    std::vector<Friend> friends;  // in a crowd, the neighbours
    std::vector<Line> chat;
    std::vector<Item> queue;  // without what is playing
    std::optional<ReadyCheck> check;
    std::optional<Undo> undo;
    bool is_restricted = false;
    bool may_steer = true;
    bool is_out = false;
    /// There are friends, and all of them have fallen silent.
    bool is_cut_off = false;
    /// There are none, and the last went without a goodbye.
    bool is_stranded = false;
};

Outlook outlook_of(const Peer& peer, WallTime now);

}  // namespace tutti::sync
