#include "sync/attendance.h"

namespace tutti::sync {

bool Attendance::agrees(const Neighbour& neighbour) const {
    return has_same_change(neighbour) && neighbour.state->revision == state_.revision;
}

Presence Attendance::presence_of(const Neighbour& neighbour) const {
    const Condition& condition = neighbour.condition;
    if (is_silent(neighbour)) return Presence::away;
    if (condition.bearing) return condition.bearing->presence;
    return condition.loading ? Presence::buffering : Presence::in_sync;
}

bool Attendance::is_ready(const Neighbour& neighbour) const {
    const std::optional<Bearing>& bearing = neighbour.condition.bearing;
    return state_.is_counting_down(now_) || (agrees(neighbour) && bearing && bearing->is_ready);
}

std::vector<const Neighbour*> Attendance::unready() const {
    std::vector<const Neighbour*> unready;
    for (const Neighbour* neighbour : neighbours_) {
        // A peer of Tutti 0.1 has no way to answer.
        if (neighbour->condition.bearing && presence_of(*neighbour) != Presence::away &&
            !is_ready(*neighbour))
            unready.push_back(neighbour);
    }
    return unready;
}

bool Attendance::anyone_loads() const {
    return std::ranges::any_of(neighbours_, [this](const Neighbour* neighbour) {
        return neighbour->condition.loading && has_same_change(*neighbour) &&
               !is_silent(*neighbour);
    });
}

bool Attendance::anyone_can_play() const {
    return std::ranges::any_of(neighbours_, [this](const Neighbour* neighbour) {
        const std::optional<Bearing>& bearing = neighbour->condition.bearing;
        if (!bearing) return state_.film.item() == 0;
        return !bearing->cannot_play || !neighbour->state || neighbour->state->film != state_.film;
    });
}

std::optional<PeerId> Attendance::who_wants_a_hold() const {
    if (!state_.waits || state_.paused || now_ <= state_.at) return std::nullopt;
    for (const Neighbour* neighbour : neighbours_) {
        const std::optional<Bearing>& bearing = neighbour->condition.bearing;
        if (bearing && bearing->wants_hold && agrees(*neighbour)) return neighbour->id;
    }
    return std::nullopt;
}

bool Attendance::has_same_change(const Neighbour& neighbour) const {
    const std::optional<StateReport>& theirs = neighbour.state;
    return theirs && theirs->founder == state_.founding.founder &&
           theirs->revision.counter == state_.revision.counter &&
           theirs->revision.author == state_.revision.author;
}

}  // namespace tutti::sync
