#pragma once

#include <deque>
#include <optional>

#include "base/time.h"

namespace tutti::player {

/// Which position is heard when. It knows only sound that was handed to the device, so it stops
/// when that runs out, whatever the cause.
class MediaClock {
public:
    struct Span {
        WallTime heard_from;
        WallTime heard_until;
        MediaTime from;
        MediaTime until;
    };

    void reset(MediaTime position);
    void add(const Span& span);

    MediaTime position(WallTime now) const;
    /// Whether sound is being heard.
    bool is_running(WallTime now) const;
    /// When a position is heard; none if it has not been handed to the device.
    std::optional<WallTime> time_of(MediaTime position) const;

private:
    MediaTime resting_;  // the position before the first span
    std::deque<Span> spans_;
};

}  // namespace tutti::player
