#pragma once

#include <deque>
#include <optional>

extern "C" {
#include <libswresample/swresample.h>
}

#include "player/decode/decoder.h"
#include "player/sound/pcm_queue.h"

namespace tutti::player {

/// Brings decoded sound into one format and lays it on the film's timeline without seams.
///
/// Single timestamps cannot be trusted: those of Vorbis, and of anything transcoded from it, jump
/// back and forth by 20 ms. Nor can counting samples from the first one, for then viewers who
/// started at different places would hear different things at one position. So frames are joined
/// end to end, and the whole is eased towards the median of the recent timestamps.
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
    /// Frames that follow each other without a seam.
    struct Run {
        MediaTime period_start;
        SampleIndex next = 0;         // where the next output goes
        MediaTime counted;            // where the next input lies, by the count of samples
        std::deque<Duration> errors;  // of the recent timestamps against that count
    };

    void configure(const AVFrame& frame);
    void place(const Decoder::Output& decoded);
    void ease(Duration distance);

    SoundFormat format_;
    Input input_;
    Handle<SwrContext, swr_free> resampler_;
    std::optional<Run> run_;
    std::optional<SampleIndex> delivered_;
};

}  // namespace tutti::player
