#pragma once

#include <functional>

#include "dash/media/ffmpeg.h"

struct AVStream;

namespace tutti::dash::pack {

using FrameSink = std::function<void(Frame)>;

/// For packets timed in `film_time_base`. Throws Error if FFmpeg cannot decode the stream.
CodecContext open_decoder(const AVStream& stream);

/// Decodes the pictures or the sound of one stream of the input, and carries on past damage.
class StreamDecoder {
public:
    /// Frames are timed from `origin`. Those that the input leaves untimed have no pts.
    StreamDecoder(const AVStream& stream, Duration origin)
        : context_(open_decoder(stream)), origin_(origin) {}

    /// Null ends the stream, and delivers the frames that were held back.
    void decode(const AVPacket* packet, const FrameSink& sink);

    std::size_t decoded() const { return decoded_; }
    std::size_t damaged() const { return damaged_; }

private:
    CodecContext context_;
    Duration origin_;
    std::size_t decoded_ = 0;
    std::size_t damaged_ = 0;
};

}  // namespace tutti::dash::pack
