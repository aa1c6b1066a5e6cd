#pragma once

#include <functional>
#include <memory>
#include <span>

#include "base/error.h"
#include "player/sound/format.h"

namespace tutti::player {

/// Fills a buffer whose first sample will be heard at the given time.
using Render = std::function<void(std::span<float>, WallTime audible_at)>;

/// Pulls sound in real time, on a thread of its own, until it is destroyed.
class SoundOutput {
public:
    virtual ~SoundOutput() = default;

    /// Its device has been unplugged, or its sound server has ended.
    virtual bool is_lost() const { return false; }
    /// Whether it lets go of its device, and pulls nothing, while it is not needed.
    virtual bool can_rest() const { return false; }
    virtual void set_needed(bool /*is_needed*/) {}
};

/// The system's default device. Throws Error.
std::unique_ptr<SoundOutput> open_speakers(SoundFormat format, Render render);

/// Discards the sound, at the pace of the monotonic clock.
std::unique_ptr<SoundOutput> open_silent_output(SoundFormat format, Render render);

using OpenOutput = std::function<std::unique_ptr<SoundOutput>()>;

/// Plays on `device`, and looks every `period` whether it must be opened anew. While that throws
/// Error, `stand_in` keeps the time.
std::unique_ptr<SoundOutput> open_lasting_output(OpenOutput device, OpenOutput stand_in,
                                                 Duration period, Notify notify);

}  // namespace tutti::player
