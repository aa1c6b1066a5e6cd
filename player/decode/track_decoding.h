#pragma once

#include <functional>
#include <stop_token>

#include "dash/stream.h"
#include "player/decode/hardware.h"
#include "player/picture.h"
#include "player/sound/pcm_queue.h"

// Each function decodes one track from a position to its end, and returns where that is (`from` if
// nothing is left). A sink may block to hold the decoder back. Both throw Cancelled and Error.

namespace tutti::player {

struct PictureSink {
    std::function<void(Picture)> deliver;
    /// No more pictures are to come before this position.
    std::function<void(MediaTime)> skip_to;
    std::function<MediaTime()> playhead;
};

/// The first picture is the one on show at `from`: the last that begins at or before it.
MediaTime decode_pictures(dash::Stream& stream, MediaTime from, const PictureSink& sink,
                          std::stop_token stop, Hardware* hardware = nullptr);

struct SoundSink {
    std::function<void(PcmChunk)> deliver;
    /// There is only silence up to this position.
    std::function<void(MediaTime)> skip_to;
};

MediaTime decode_sound(dash::Stream& stream, MediaTime from, SoundFormat format,
                       const SoundSink& sink, std::stop_token stop);

}  // namespace tutti::player
