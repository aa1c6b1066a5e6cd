#pragma once

#include <cstdint>

#include "base/time.h"

namespace tutti::sync {

/// How much a viewer's position says about where the room is.
enum class Standing : std::uint8_t {
    none,     // joining, jumping or finished
    adrift,   // waiting for film, or not yet in step
    playing,  // after falling out of the flow, or by a reference that nobody has confirmed
    in_flow,  // playing in step with the reference
};

/// The most that one viewer may weigh.
inline constexpr std::uint32_t most_weight = 4;
/// Viewers who play and are farther apart than this are not averaged.
inline constexpr Duration same_flow = 100ms;

/// The weighted mean position of some viewers at one instant. Only those of the best standing among
/// them count: a straggler moves nobody, yet a room where everyone stalled waits for them.
struct Tally {
    Standing standing = Standing::none;
    std::uint32_t weight = 1;
    MediaTime mean;

    bool operator==(const Tally&) const = default;
};

/// The tally of two disjoint groups. Of two flows, as after a split of the network, the one ahead
/// goes on, so that nobody is rewound.
inline Tally operator+(const Tally& a, const Tally& b) {
    if (a.standing != b.standing) return a.standing > b.standing ? a : b;
    if (a.standing > Standing::adrift && abs(a.mean - b.mean) > same_flow)
        return a.mean > b.mean ? a : b;
    const double share = b.weight / (static_cast<double>(a.weight) + b.weight);
    return {a.standing, a.weight + b.weight, a.mean + scaled(b.mean - a.mean, share)};
}

}  // namespace tutti::sync
