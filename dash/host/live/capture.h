#pragma once

#include <thread>

#include "base/error.h"
#include "dash/host/live/inbox.h"
#include "dash/host/live/plan.h"
#include "dash/host/live/source.h"
#include "dash/host/live/source_clock.h"

namespace tutti::dash::host::live {

/// A thread that moves a source's frames into the inbox, no faster than real time. Pictures get the
/// format of the top rung. When a source with pictures ends or fails, it closes the inbox.
class Capture {
public:
    /// `start` is when the presentation's clock shows zero.
    Capture(std::unique_ptr<Source> source, const Plan& plan, WallTime start, Inbox& inbox,
            Notify notify);

private:
    void run(std::stop_token stop);
    void deliver(Frame frame, MediaTime time);
    /// Null delivers the picture that is held back.
    void convert(Frame picture);
    MediaTime now() const { return MediaTime{WallClock::now() - start_}; }

    const std::unique_ptr<Source> source_;
    const Duration slot_length_;
    const WallTime start_;
    Inbox& inbox_;
    const Notify notify_;
    pack::PictureConverter converter_;
    MediaTime next_picture_ = MediaTime::min();  // any before it is one too many
    MediaTime end_;                              // of the frames so far
    std::jthread thread_;
};

}  // namespace tutti::dash::host::live
