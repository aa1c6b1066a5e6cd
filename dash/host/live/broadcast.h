#pragma once

#include <atomic>

#include "dash/host/live/inbox.h"
#include "dash/host/live/picture_rungs.h"
#include "dash/host/live/plan.h"
#include "dash/host/live/segment_window.h"
#include "dash/host/live/sound_rung.h"

namespace tutti::dash::host::live {

/// Turns the inbox into segments. The clock drives it, not the source: each slot gets the picture
/// and the sound that are there in time, or else the last picture and silence. So whatever the
/// source does, the timeline has no gap and keeps up with the clock that the viewers go by.
class Broadcast {
public:
    /// `poster` is shown until the inbox has a picture. Throws Error.
    Broadcast(Plan plan, Frame poster, Notify notify);

    /// Returns on a stop, or once it has closed the window. `start` is when the first slot is due.
    void run(Inbox& inbox, SegmentWindow& window, WallTime start, std::stop_token stop);
    /// The part of their bit rate that the pictures may use. Any thread may call it.
    void set_share(double share) { share_ = share; }

private:
    void encode_picture(Inbox& inbox, std::int64_t slot);
    void encode_sound(Inbox& inbox, MediaTime until);
    void note_skipped(std::int64_t slots);

    const Plan plan_;
    const Notify notify_;
    std::atomic<double> share_ = 1;
    PictureRungs pictures_;
    std::optional<SoundRung> sound_;
    Frame shown_;
    MediaTime shown_since_;
    bool is_stalled_ = false;
    std::int64_t skipped_ = 0;  // slots, less one for each that was on time
    bool told_of_skipping_ = false;
};

}  // namespace tutti::dash::host::live
