#pragma once

#include <deque>
#include <mutex>
#include <vector>

#include "dash/media/ffmpeg.h"

namespace tutti::dash::host::live {

/// Frames that wait for the encoders, timed by their place in the presentation. When it is full
/// the oldest go, so nobody ever waits for it. All methods are thread-safe.
class Inbox {
public:
    /// Room for all that is read ahead, even with the tiny frames of some sound codecs.
    static constexpr std::size_t most_pictures = 80;
    static constexpr std::size_t most_sounds = 4096;

    void add_picture(Frame picture);
    void add_sound(Frame sound);
    /// No more pictures will come, and the presentation ends at `end`.
    void close(MediaTime end);

    /// The picture for a slot, or null if the last one stays. Earlier ones are dropped.
    Frame take_picture(MediaTime slot, Duration length);
    /// The sound that begins before `time`.
    std::vector<Frame> take_sound(MediaTime time);
    /// `forever` until it is closed.
    MediaTime end() const;

private:
    mutable std::mutex mutex_;  // guards all below
    std::deque<Frame> pictures_;
    std::deque<Frame> sounds_;
    MediaTime end_ = forever;
};

}  // namespace tutti::dash::host::live
