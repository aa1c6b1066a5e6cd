#pragma once

#include "sync/room_state.h"

namespace tutti::sync {

/// What the viewer's player is doing.
enum class Activity {
    idle,     // on its way to the reference, paused or finished
    loading,  // at the position that the room is to start from, and not ready
    waiting,  // at its position, to start
    stalled,  // at its position, for film to arrive
    playing,
};

struct Playback {
    Revision revision;  // of the state that the player follows
    WallTime time;
    Activity activity = Activity::idle;
    MediaTime position;
    Duration latency{};  // of the sound output
    /// The film downloaded ahead; the maximum once there can be no more.
    Duration buffer = Duration::max();
    ItemId item = 0;
    bool has_ended = false;
    /// What the sound output needs on top of its latency, while it rests.
    Duration wake_up{};
};

}  // namespace tutti::sync
