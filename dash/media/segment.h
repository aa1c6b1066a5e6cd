#pragma once

#include <memory>
#include <vector>

#include "dash/media/ffmpeg.h"

namespace tutti::dash {

/// One track's packets in decoding order, and what a decoder must know about them.
struct Samples {
    std::shared_ptr<const AVCodecParameters> codec;  // null if the track has nothing here
    std::vector<Packet> packets;

    std::size_t bytes() const;
    /// From where on these packets can be shown with no earlier ones; `forever` if nowhere.
    MediaTime first_key_time() const;
    MediaTime end_time() const;
    /// Where the next packet in decoding order begins.
    MediaTime decoded_until() const;
    void shift(Duration distance);
};

/// What one track has for a stretch of the film. Segments tile the timeline: a stretch with
/// nothing to play is a segment without packets, and the last of those lasts forever.
struct Segment {
    MediaTime start;
    MediaTime end;
    /// The bounds of its period. What lies outside is decoded, for what depends on it, but not
    /// played.
    MediaTime period_start;
    MediaTime period_end = forever;
    Samples samples;
    /// Already added to the packets' times, but not to those written inside a subtitle document.
    Duration media_offset{};

    int level = 0;  // its place in the ladder
    /// It is a whole segment of a rung, so it can be fetched again or get another layer.
    bool improvable = false;
    /// If this is an enhancement layer, or has layers, those below the top one.
    std::shared_ptr<const Segment> lower;
    /// Its packets are VP9 superframes, of whose frames only the last is to be shown.
    bool has_layers = false;

    std::size_t bytes() const;
};

using SegmentPtr = std::shared_ptr<const Segment>;

}  // namespace tutti::dash
