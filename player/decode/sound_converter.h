#pragma once

#include <optional>

extern "C" {
#include <libswresample/swresample.h>
}

#include "player/decode/decoder.h"
#include "player/sound/pcm_queue.h"

namespace tutti::player {

/// Brings decoded sound into one format and lays it on the film's timeline without overlaps.
class SoundConverter {
public:
    explicit SoundConverter(SoundFormat format) : format_(format) {}

    /// The chunk is empty if all of the frame lies outside its period or has been delivered before.
    PcmChunk convert(const Decoder::Output& decoded);

private:
    struct Input {
        int rate = 0;
        int sample_format = 0;
        int channels = 0;

        bool operator==(const Input&) const = default;
    };

    void configure(const AVFrame& frame);

    SoundFormat format_;
    Input input_;
    Handle<SwrContext, swr_free> resampler_;
    std::optional<SampleIndex> next_;  // where the next frame follows on without a seam
    std::optional<SampleIndex> delivered_;
    MediaTime period_start_;
};

}  // namespace tutti::player
