#include "sync/joining.h"

#include <algorithm>
#include <vector>

#include "sync/reference.h"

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
        if (!answer.state.is_version_of(state) || !is_plausible(answer.own, answer.at, state))
            continue;
        sightings.push_back({answer.own.standing,
                             answer.own.mean + scaled(now - answer.at, state.speed),
                             answer.round_trip});
    }
    // As in a round, steady viewers who are far behind others follow a reference that will not
    // last.
    Tally leading;
    for (const Sighting& sighting : sightings)
        leading = leading + Tally{sighting.standing, 1, sighting.position};
    std::erase_if(sightings, [&](const Sighting& sighting) {
        return sighting.standing > Standing::adrift && sighting.position < leading.mean - same_flow;
    });
    state.move_reference(now,
                         coarse_position(sightings, strategy_).value_or(state.position_at(now)));
    return state;
}

}  // namespace tutti::sync
