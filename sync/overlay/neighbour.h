#pragma once

#include <algorithm>
#include <span>

#include "sync/wire/message.h"

namespace tutti::sync {

/// A peer that has proved that it holds the key and hears us.
struct Neighbour {
    PeerId id = 0;
    Incarnation incarnation = 0;
    std::string name;  // printable
    ClockEstimate clock;
    WallTime heard;
    /// Our messages reach it without the relay.
    bool direct = false;
    // As it last reported:
    Condition condition;
    std::optional<StateReport> state;
    std::optional<PublicKey> key;
};

using Neighbours = std::span<const Neighbour* const>;

/// Null if there is none.
inline const Neighbour* find_neighbour(Neighbours neighbours, PeerId id) {
    const auto found = std::ranges::find(neighbours, id, &Neighbour::id);
    return found == neighbours.end() ? nullptr : *found;
}

}  // namespace tutti::sync
