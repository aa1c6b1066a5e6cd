#pragma once

#include "dash/pack/picture_converter.h"
#include "dash/pack/picture_encoder.h"
#include "dash/pack/picture_timeline.h"
#include "dash/pack/segment_writer.h"

namespace tutti::dash::pack {

/// Decoded pictures in, the segments of all rungs out. Every member throws Error, or Cancelled.
class PictureTrack {
public:
    enum class Coding { ladder, layers };

    PictureTrack(Destination& destination, const PictureFormat& source, Orientation orientation,
                 Coding coding);
    PictureTrack(const PictureTrack&) = delete;
    PictureTrack& operator=(const PictureTrack&) = delete;

    /// Its pts is in `film_time_base`. Null says that there are no more.
    void add(Frame picture);
    /// The last picture stays until `end`.
    Track finish(Duration end);

    const PictureTimeline& timeline() const { return timeline_; }

private:
    void encode(const Picture* picture);

    Coding coding_;
    std::vector<PictureFormat> rungs_;
    PictureConverter converter_;
    PictureTimeline timeline_;
    std::unique_ptr<PictureEncoder> encoder_;
    std::vector<SegmentWriter> writers_;  // by rung
};

}  // namespace tutti::dash::pack
