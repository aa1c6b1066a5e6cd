#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <tuple>

#include "base/time.h"
#include "sync/address.h"

namespace tutti::sync {

/// Names an item of the queue. 0 is the film that the room began with.
using ItemId = std::uint64_t;

/// What a viewer is watching, as far as a manifest tells.
struct Film {
    /// The room turns to an item before anyone has opened it, so its id stands for it, with a
    /// length that no film has. In that form a peer that knows no queue passes it on unharmed.
    static Film of_item(ItemId item) { return {1ns, item}; }
    ItemId item() const { return length == 1ns ? fingerprint : 0; }

    Duration length{};  // 0 if unknown
    std::uint64_t fingerprint = 0;

    bool operator==(const Film&) const = default;
};

/// Which room a state belongs to. One key can lead to two, if the server forgot the first or its
/// members did not answer in time. When they meet, the older one goes on.
struct Founding {
    std::uint64_t founder = 0;
    WallTime time;
};

/// A Lamport clock. Of two changes made at once, that of the peer who joined first wins.
struct Revision {
    std::uint32_t counter = 0;
    PeerId author = 0;
    /// How often its start was put off for someone still loading. Any real change outranks that.
    std::uint8_t deferrals = 0;

    bool operator==(const Revision&) const = default;
    std::strong_ordering operator<=>(const Revision& other) const {
        return std::tie(counter, other.author, deferrals) <=>
               std::tie(other.counter, author, other.deferrals);
    }
};

/// The steps by which a room starts together.
enum class Prelude : std::uint8_t {
    none,
    ready_check,  // paused, until everyone is ready
    countdown,    // to the instant of the start
};

inline constexpr double slowest_speed = 0.25;
inline constexpr double fastest_speed = 4;

/// The room is this value, repeated until everyone holds its latest revision. There are no events
/// to lose or to apply twice. `position` is reached at the instant `at`, which for a fresh change
/// lies a little ahead, so that all can act on it together.
struct RoomState {
    Founding founding;
    Revision revision;
    Film film;
    bool paused = false;
    double speed = 1;
    WallTime at;
    MediaTime position;
    /// By how much stalls have held the room back since this revision began.
    Duration shortfall{};
    /// The room has chosen to wait for a viewer who keeps stalling.
    bool waits = false;
    /// This revision is such a wait, for its author.
    bool holding = false;
    Prelude prelude = Prelude::none;

    bool is_counting_down(WallTime now) const { return prelude == Prelude::countdown && now < at; }

    bool supersedes(const RoomState& other) const {
        return founding.founder == other.founding.founder ? revision > other.revision
                                                          : founding.time < other.founding.time;
    }
    bool is_version_of(const RoomState& other) const {
        return founding.founder == other.founding.founder && revision == other.revision;
    }

    /// The reference position. Before `at`, where playback would be if it were running already.
    MediaTime position_at(WallTime time) const {
        return paused ? position : position + scaled(time - at, speed);
    }
    /// Where the room would be by now if nothing had ever stalled, and its sound cards were fast.
    MediaTime ceiling_at(WallTime time) const {
        constexpr double fastest_drift = 0.002;
        return position_at(time) + shortfall + scaled(abs(time - at), fastest_drift * speed);
    }
    void move_reference(WallTime time, MediaTime place) {
        constexpr Duration most = 24h * 365;
        shortfall = std::clamp(ceiling_at(time) - place, -most, most);
        at = time;
        position = place;
    }
    WallTime time_of(MediaTime target) const { return at + scaled(target - position, 1 / speed); }
};

}  // namespace tutti::sync
