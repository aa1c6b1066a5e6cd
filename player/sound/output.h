#pragma once

#include <functional>
#include <memory>
#include <span>

#include "player/sound/format.h"

namespace tutti::player {

/// Fills a buffer whose first sample will be heard at the given time.
using Render = std::function<void(std::span<float>, WallTime audible_at)>;

/// Pulls sound in real time, on a thread of its own, until it is destroyed.
class SoundOutput {
public:
    virtual ~SoundOutput() = default;
};

/// The system's default device. `extra_delay` is latency that it does not report. Throws Error.
std::unique_ptr<SoundOutput> open_speakers(SoundFormat format, Duration extra_delay, Render render);

/// Discards the sound, at the pace of the monotonic clock.
std::unique_ptr<SoundOutput> open_silent_output(SoundFormat format, Duration extra_delay,
                                                Render render);

}  // namespace tutti::player
