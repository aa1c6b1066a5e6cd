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
    const auto revision_of = [](const auto& entry) { return entry.second.state.revision; };
    RoomState state = std::ranges::max_element(answers_, {}, revision_of)->second.state;
    if (state.paused || state.at > now) return state;

    std::vector<Sighting> sightings;
    for (const auto& [id, answer] : answers_) {
        if (answer.state.revision != state.revision) continue;
        sightings.push_back({answer.own.standing,
                             answer.own.mean + scaled(now - answer.at, state.speed),
                             answer.round_trip});
    }
    state.position = coarse_position(sightings, strategy_).value_or(state.position_at(now));
    state.at = now;
    return state;
}

}  // namespace tutti::sync
