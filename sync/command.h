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

struct ScaleSpeed {
    double factor;
};
/// Whether the room waits for a viewer who keeps stalling.
struct SetWaiting {
    bool waits;
};
/// Such a viewer's own request.
struct Hold {};
/// Goes to the beginning of an item of the queue.
struct TurnTo {
    ItemId item;
};
struct AskIfReady {};
struct CountDown {};
/// Ends a ready check or a countdown.
struct CallOff {};

/// What any viewer may do to the room.
using Command = std::variant<Pause, Resume, TogglePause, SeekTo, SeekBy, SetSpeed, ScaleSpeed,
                             SetWaiting, Hold, TurnTo, AskIfReady, CountDown, CallOff>;

/// How far ahead a change takes effect, on top of the notice that everyone needs.
struct Leads {
    Duration pause = 40ms;
    Duration resume = 60ms;
    /// Time to decode up to the frame, if the film is at hand.
    Duration seek = 300ms;
    Duration hold = 1s;
    Duration countdown = 3s;
};

struct Steering {
    WallTime now;
    PeerId author = 0;
    /// For the news to travel, and for sound that is already with a device to be heard.
    Duration notice{};
    Leads leads;
    /// Positions are kept between these.
    MediaTime first;
    MediaTime last = forever;
};

/// The room's next revision, or `state` itself if the command changes nothing.
RoomState apply(const RoomState& state, const Command& command, const Steering& steering);

}  // namespace tutti::sync
