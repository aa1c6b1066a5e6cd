#pragma once

#include <variant>

#include "sync/room_state.h"

namespace tutti::sync {

struct Pause {};
struct Resume {};
struct TogglePause {};
struct SeekTo {
    MediaTime position;
};
struct SeekBy {
    Duration distance;
};
struct SetSpeed {
    double speed;
};

/// What any viewer may do to the room.
using Command = std::variant<Pause, Resume, TogglePause, SeekTo, SeekBy, SetSpeed>;

/// How far ahead a change takes effect, on top of the time that it travels.
struct Leads {
    /// Sound that is already with the device cannot be called back.
    Duration pause = 130ms;
    Duration resume = 150ms;
    /// Time to decode up to the frame, if the film is at hand.
    Duration seek = 400ms;
};

struct Steering {
    WallTime now;
    PeerId author = 0;
    Duration travel{};
    Leads leads;
    /// Positions are kept between these.
    MediaTime first;
    MediaTime last = forever;
};

/// The room's next revision, or `state` itself if the command changes nothing.
RoomState apply(const RoomState& state, const Command& command, const Steering& steering);

}  // namespace tutti::sync
