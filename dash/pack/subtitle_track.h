#pragma once

#include "dash/pack/cue.h"
#include "dash/pack/destination.h"
#include "dash/pack/track.h"

struct AVStream;

namespace tutti::dash::pack {

/// Packets of text subtitles in, WebVTT segments out.
class SubtitleTrack {
public:
    /// Cues are timed from `origin`. Throws Error if the subtitles are pictures, or of a kind that
    /// FFmpeg cannot decode.
    SubtitleTrack(const AVStream& stream, Duration origin);

    /// Returns false if the packet is damaged.
    bool add(AVPacket& packet);
    std::span<const Cue> cues() const { return cues_; }
    /// `number` tells it from the film's other subtitles. Throws Error, or Cancelled.
    Track finish(Destination& destination, int number, Duration end) const;

private:
    CodecContext decoder_;
    Duration origin_;
    std::vector<Cue> cues_;
    std::size_t open_cues_ = 0;  // the last ones, which stay until the next packet
};

}  // namespace tutti::dash::pack
