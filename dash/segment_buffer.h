#pragma once

#include <map>
#include <vector>

#include "dash/media/segment.h"

namespace tutti::dash {

/// One track's downloaded segments by position. They never overlap, but may leave holes.
class SegmentBuffer {
public:
    /// Stores the segment for the hole around `time`, with its span cut to fit that hole.
    void fill(MediaTime time, Segment segment);

    /// Puts it in the place of the segment with the same span, which must be there.
    void replace(Segment segment);

    SegmentPtr at(MediaTime time) const;
    /// The segments from `from` on, up to `to` or the first hole.
    std::vector<SegmentPtr> between(MediaTime from, MediaTime to) const;
    /// The first position from `time` on that no segment covers.
    MediaTime covered_until(MediaTime time) const;
    /// Each run of segments without a hole, in order.
    std::vector<std::pair<MediaTime, MediaTime>> spans() const;

    /// Drops the segments that lie wholly outside the span.
    void keep_only(MediaTime from, MediaTime to);
    void drop_from(MediaTime time) { keep_only(MediaTime::min(), time - 1ns); }
    std::size_t bytes() const { return bytes_; }

private:
    std::map<MediaTime, SegmentPtr> by_end_;
    std::size_t bytes_ = 0;
};

}  // namespace tutti::dash
