#pragma once

#include <utility>

#include "dash/host/live/segmenter.h"
#include "dash/pack/sound_converter.h"

namespace tutti::dash::host::live {

/// Encodes sound of any kind as one seamless track of stereo AAC. Every member throws Error.
class SoundRung {
public:
    static constexpr int sample_rate = 48000;
    static constexpr int channels = 2;

    /// A segment begins with the first packet from each multiple of `segment_length` on.
    explicit SoundRung(Duration segment_length);
    SoundRung(const SoundRung&) = delete;
    SoundRung& operator=(const SoundRung&) = delete;

    /// Its pts is in `film_time_base`.
    void add(const AVFrame& sound) { converter_.add(sound); }
    /// Stands in with silence for sound that has not come by `time`.
    void fill_until(MediaTime time);
    void finish(MediaTime end);
    /// The segments that were completed since the last call.
    std::vector<Cut> take_cuts() { return std::exchange(cuts_, {}); }

private:
    void encode(const AVFrame* sound);
    void cut(Ticks end);

    const Duration segment_length_;
    const Frame silence_;
    pack::Encoder encoder_;
    pack::SoundConverter converter_;
    Segmenter segmenter_;
    std::int64_t segments_ = 0;
    std::vector<Cut> cuts_;
};

}  // namespace tutti::dash::host::live
