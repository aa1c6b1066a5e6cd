#pragma once

#include <deque>

#include "sync/overlay/neighbour.h"
#include "sync/playback.h"

namespace tutti::sync {

/// Who waits for whom. A start is put off in steps while someone loads, but not for ever. A room
/// that has chosen to also holds for a viewer who keeps stalling, until that one has some buffer.
class Waiting {
public:
    void observe(const RoomState& state, const Playback& playback, PeerId self);

    bool is_loading() const { return is_loading_; }
    bool keeps_stalling(WallTime now) const { return now < struggling_until_; }
    /// Whether we should now ask the room to hold.
    bool needs_hold(WallTime now, const RoomState& state) const;
    /// The room's next state, if someone is loading and its start is about `notice` away. Everyone
    /// who defers one revision makes the same next one, so they need not agree on who does.
    std::optional<RoomState> deferred(WallTime now, const RoomState& state, Duration notice,
                                      bool others_load) const;

    /// The names of those for whom a start has been put off.
    std::vector<std::string> awaited(WallTime now, const RoomState& state,
                                     Neighbours neighbours) const;
    /// Tells each thing once.
    std::vector<std::string> poll_notices(WallTime now, const RoomState& state,
                                          Neighbours neighbours);

private:
    bool is_loading_ = false;
    std::optional<WallTime> stalled_since_;
    std::deque<WallTime> stalls_;  // when the last few began
    WallTime struggling_until_ = WallTime::min();

    std::optional<std::uint32_t> told_of_revision_;
    std::vector<PeerId> told_of_stalling_;
};

}  // namespace tutti::sync
