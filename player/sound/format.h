#pragma once

#include <cstdint>

#include "base/time.h"

namespace tutti::player {

/// Counts sample frames from the start of the film.
using SampleIndex = std::int64_t;

/// Interleaved float samples, as everything after the decoder handles them.
struct SoundFormat {
    int rate = 48000;
    int channels = 2;

    /// Whole seconds are taken apart, so that no precision is lost far into a live stream.
    Duration duration_of(std::int64_t frames) const {
        return std::chrono::seconds{frames / rate} + Duration{frames % rate * 1'000'000'000 / rate};
    }
    std::int64_t frames_in(Duration span) const {
        return span / 1s * rate + std::llround(to_seconds(span % 1s) * rate);
    }

    MediaTime time_of(SampleIndex index) const { return MediaTime{duration_of(index)}; }
    SampleIndex index_of(MediaTime time) const { return frames_in(time.time_since_epoch()); }

    std::size_t samples_in(std::int64_t frames) const {
        return static_cast<std::size_t>(frames * channels);
    }
    std::int64_t frames_of(std::size_t samples) const {
        return static_cast<std::int64_t>(samples) / channels;
    }
};

}  // namespace tutti::player
