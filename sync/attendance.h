#pragma once

#include "sync/overlay/neighbour.h"

namespace tutti::sync {

/// What the neighbours' last reports say about one state of the room. It is a passing view.
class Attendance {
public:
    Attendance(WallTime now, const RoomState& state, Neighbours neighbours)
        : now_(now), state_(state), neighbours_(neighbours) {}

    /// It holds this very revision.
    bool agrees(const Neighbour& neighbour) const;
    /// It has missed a heartbeat, and should be asked before it is taken to be away.
    bool is_overdue(const Neighbour& neighbour) const { return now_ - neighbour.heard > 2s; }
    bool is_silent(const Neighbour& neighbour) const { return now_ - neighbour.heard > 4s; }
    Presence presence_of(const Neighbour& neighbour) const;
    bool is_ready(const Neighbour& neighbour) const;

    /// Those for whom a ready check waits.
    std::vector<const Neighbour*> unready() const;
    bool anyone_loads() const;
    bool anyone_can_play() const;
    std::optional<PeerId> who_wants_a_hold() const;

private:
    /// Deferrals aside.
    bool has_same_change(const Neighbour& neighbour) const;

    WallTime now_;
    const RoomState& state_;
    Neighbours neighbours_;
};

}  // namespace tutti::sync
