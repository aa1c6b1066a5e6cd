#pragma once

#include <map>

#include "sync/agreement/coarse.h"
#include "sync/room_state.h"

namespace tutti::sync {

/// Coarse synchronization: a joiner collects where its neighbours are, and moves nobody.
class Joining {
public:
    struct Answer {
        RoomState state;
        Tally own;
        WallTime at;  // of `own`
        Duration round_trip{};
    };

    Joining(WallTime now, CoarseStrategy strategy)
        : deadline_(now + patience), strategy_(strategy) {}

    void add(WallTime now, PeerId from, const Answer& answer);
    /// `expected` is the number of peers that may yet answer, or have.
    bool is_done(WallTime now, std::size_t expected) const {
        return answers_.size() >= expected || now >= deadline_;
    }
    /// The room as the joiner will take it up; none if nobody answered.
    std::optional<RoomState> result(WallTime now) const;

private:
    /// T_C in the papers: how long to wait for a first answer.
    static constexpr Duration patience = 2s;
    /// After that, the others are either about as quick or gone.
    static constexpr Duration stragglers = 100ms;

    WallTime deadline_;
    CoarseStrategy strategy_;
    std::map<PeerId, Answer> answers_;
};

}  // namespace tutti::sync
