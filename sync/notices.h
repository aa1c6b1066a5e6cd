#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "sync/room_state.h"

namespace tutti::sync {

/// Whether positions in one film mean anything in the other.
bool same_length(const Film& a, const Film& b);

/// What to tell a viewer whose film is not the room's.
std::optional<std::string> film_mismatch(const Film& own, const Film& rooms);

/// What `who` did to the room, such as "Ann paused at 1:05".
std::string describe_change(std::string_view who, const RoomState& before, const RoomState& after);

}  // namespace tutti::sync
