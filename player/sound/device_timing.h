#pragma once

#include <deque>

#include "player/sound/format.h"

namespace tutti::player {

/// Tells from the times of a sound device's callbacks when each buffer was really asked for.
///
/// A callback is often late and never early, while the device consumes at a steady pace. So of the
/// recent callbacks, the one least late against the count of samples shows the true schedule.
class DeviceTiming {
public:
    explicit DeviceTiming(SoundFormat format) : format_(format) {}

    /// Returns `now` without the scheduler's jitter.
    WallTime on_callback(WallTime now, std::int64_t frames);

private:
    struct Observation {
        WallTime time;
        WallTime origin;  // when the first sample was due, if this callback was punctual
    };

    SoundFormat format_;
    std::int64_t consumed_ = 0;
    std::deque<Observation> candidates_;  // origins rise, so the first is the window's earliest
};

}  // namespace tutti::player
