#include "sync/joining.h"

#include <algorithm>
#include <vector>

namespace tutti::sync {

void Joining::add(WallTime now, PeerId from, const Answer& answer) {
    deadline_ = std::min(deadline_, now + stragglers + answer.round_trip);
    answers_[from] = answer;
}

std::optional<RoomState> Joining::result(WallTime now) const {
    if (answers_.empty()) return std::nullopt;
    RoomState state = answers_.begin()->second.state;
    for (const auto& [id, answer] : answers_) {
        if (answer.state.supersedes(state)) state = answer.state;
    }
    if (state.paused || state.at > now) return state;

    std::vector<Sighting> sightings;
    for (const auto& [id, answer] : answers_) {
        if (!answer.state.is_version_of(state)) continue;
        sightings.push_back({answer.own.standing,
                             answer.own.mean + scaled(now - answer.at, state.speed),
                             answer.round_trip});
    }
    state.position = coarse_position(sightings, strategy_).value_or(state.position_at(now));
    state.at = now;
    return state;
}

}  // namespace tutti::sync
