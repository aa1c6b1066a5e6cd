#pragma once

#include <deque>

#include "dash/host/file/source.h"
#include "dash/pack/stream_decoder.h"

namespace tutti::dash::host {

/// Whether the file tells when each picture is shown. AVI has no place for that, and for H.264 and
/// HEVC only decoding finds the order.
bool has_picture_times(Source& source);

/// The decoded pictures of any span of a film. It carries on from the last span where it can, as
/// the key frame may be far back.
class PictureReader {
public:
    PictureReader(Source& source, Duration end)
        : source_(source), end_(end), has_times_(has_picture_times(source)) {}

    /// In order, and timed in `film_time_base`. One that stays from before the span is repeated at
    /// its start. Throws Error, or Cancelled.
    void read(Span span, const pack::FrameSink& sink, std::stop_token stop);
    /// Frees the decoder's memory.
    void close() { run_.reset(); }

private:
    /// Decoding from one key frame on.
    struct Run {
        pack::StreamDecoder decoder;
        Duration read_until{};
        Duration delivered_until{};
        bool has_ended = false;
        std::deque<Packet> packets;
        std::deque<Frame> pictures;
        Frame shown;  // the last to leave `pictures`
        std::optional<Duration> last_decoded;
    };

    Duration next_time(Run& run, std::stop_token stop);
    void decode_more(Run& run, std::stop_token stop);

    Source& source_;
    Duration end_;
    bool has_times_;
    std::unique_ptr<Run> run_;
};

}  // namespace tutti::dash::host
