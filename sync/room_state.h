#pragma once

#include <compare>
#include <cstdint>

#include "base/time.h"
#include "sync/address.h"

namespace tutti::sync {

/// What a viewer is watching, as far as a manifest tells.
struct Film {
    Duration length{};  // 0 if unknown
    std::uint64_t fingerprint = 0;

    bool operator==(const Film&) const = default;
};

/// A Lamport clock. Of two changes made at once, that of the peer who joined first wins.
struct Revision {
    std::uint32_t counter = 0;
    PeerId author = 0;

    bool operator==(const Revision&) const = default;
    std::strong_ordering operator<=>(const Revision& other) const {
        return counter != other.counter ? counter <=> other.counter : other.author <=> author;
    }
};

inline constexpr double slowest_speed = 0.25;
inline constexpr double fastest_speed = 4;

/// The room is this value, repeated until everyone holds its latest revision. There are no events
/// to lose or to apply twice. `position` is reached at the instant `at`, which for a fresh change
/// lies a little ahead, so that all can act on it together.
struct RoomState {
    Revision revision;
    Film film;
    bool paused = false;
    double speed = 1;
    WallTime at;
    MediaTime position;

    /// The reference position. Before `at`, where playback would be if it were running already.
    MediaTime position_at(WallTime time) const {
        return paused ? position : position + scaled(time - at, speed);
    }
    WallTime time_of(MediaTime target) const { return at + scaled(target - position, 1 / speed); }
};

}  // namespace tutti::sync
