#pragma once

#include <array>
#include <optional>

extern "C" {
#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>
}

#include "dash/pack/stream_decoder.h"

namespace tutti::dash::pack {

/// Turns decoded sound into what an encoder takes: one format, in frames of one size that follow
/// each other from time zero without a seam.
///
/// A sample stays where its timestamp puts it, for that is lip sync. Gaps become silence and
/// overlaps are cut. Smaller errors may be mere jitter, as with Vorbis, so only what lasts of them
/// is corrected, by resampling.
class SoundConverter {
public:
    /// The frames that `sink` gets are timed in samples.
    SoundConverter(const AVCodecContext& encoder, FrameSink sink);

    /// Its pts, if it has one, is in `film_time_base`. Throws Error.
    void add(const AVFrame& sound);
    /// Fills up with silence until `end`. Throws Error.
    void finish(Duration end);
    /// Of the sound so far.
    Duration end() const;

private:
    /// The least error that all timestamps since a place have shown, in samples.
    struct Drift {
        std::int64_t since = 0;
        std::int64_t error = 0;
    };

    void configure(const AVFrame& sound);
    void align(std::int64_t stamp);
    void ease(std::int64_t error);
    void resample(const AVFrame* sound);
    void add_silence(std::int64_t samples);
    void append(const AVFrame& sound, int samples);
    void deliver(int samples);
    Frame allocate(int samples) const;
    std::int64_t position() const;

    const AVCodecContext& encoder_;
    FrameSink sink_;
    Handle<SwrContext, swr_free> resampler_;
    std::array<std::int64_t, 4> resampled_kind_{};  // what `resampler_` was made for
    Handle<AVAudioFifo, av_audio_fifo_free> waiting_;
    std::int64_t delivered_ = 0;
    std::int64_t to_cut_ = 0;
    std::optional<Drift> drift_;  // none before the first timestamp
};

}  // namespace tutti::dash::pack
