#pragma once

#include "dash/pack/destination.h"
#include "dash/pack/fragment_muxer.h"
#include "dash/pack/track.h"

namespace tutti::dash::pack {

/// Short enough to seek and switch quickly, and long enough that key frames cost little.
inline constexpr Duration segment_length = 2s;

/// Writes the files of one rendition. A segment begins with the first key frame from each multiple
/// of `segment_length` on. Every member throws Error, or Cancelled.
class SegmentWriter {
public:
    /// Packets are timed in 1/`timescale` seconds.
    SegmentWriter(Destination& destination, std::string id, const AVCodecParameters& codec,
                  int timescale);

    /// In decoding order. The film must begin at time zero, after any delay of the encoder's.
    void add(Packet packet);
    Rendition finish(Duration end);

private:
    void write_segment(Ticks end);

    Destination& destination_;
    FragmentMuxer muxer_;
    Rendition rendition_;
    std::vector<Packet> packets_;  // of the segment under way
};

}  // namespace tutti::dash::pack
