#pragma once

#include <functional>
#include <optional>

#include "dash/pack/picture.h"

namespace tutti::dash::pack {

/// Gives each picture its time and duration, and says which begin a segment. Every rung is encoded
/// from these, and so their key frames align.
///
/// Pictures keep their times, however uneven. Only the first moves, to the start of the film, and
/// one that stays for a whole segment is repeated so that the segment has a key frame.
class PictureTimeline {
public:
    using Sink = std::function<void(const Picture&)>;

    PictureTimeline(AVRational rate, Sink sink) : rate_(rate), sink_(std::move(sink)) {}

    /// Its pts is in `film_time_base`. It is dropped if that is not after the one before.
    void add(Frame picture);
    /// The last picture stays until `end`.
    void finish(Duration end);

    /// Where the pictures so far would end by themselves.
    Duration end() const;
    std::size_t dropped() const { return dropped_; }

private:
    Ticks period() const;
    Ticks steadied(Ticks time);
    void show_until(Ticks end);

    AVRational rate_;
    Sink sink_;
    std::optional<Ticks> first_time_;
    Ticks last_time_ = 0;
    Frame shown_;  // waits for the next, which tells its duration
    Ticks shown_from_ = 0;
    std::int64_t segment_ = -1;  // of the last picture passed on
    std::size_t dropped_ = 0;
};

}  // namespace tutti::dash::pack
