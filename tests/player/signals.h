#pragma once

#include <algorithm>
#include <numbers>
#include <span>
#include <vector>

#include "player/sound/format.h"

namespace tutti::test {

inline constexpr player::SoundFormat mono{.channels = 1};

inline std::vector<float> tone(double hertz, Duration length) {
    std::vector<float> samples(mono.samples_in(mono.frames_in(length)));
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] = static_cast<float>(
            0.5 * std::sin(2 * std::numbers::pi * hertz * static_cast<double>(i) / mono.rate));
    }
    return samples;
}

inline double frequency_of(std::span<const float> samples) {
    std::vector<double> rises;
    for (std::size_t i = 1; i < samples.size(); ++i) {
        if (samples[i - 1] < 0 && samples[i] >= 0)
            rises.push_back(static_cast<double>(i) - samples[i] / (samples[i] - samples[i - 1]));
    }
    return static_cast<double>(rises.size() - 1) * mono.rate / (rises.back() - rises.front());
}

/// A click shows as a step much larger than the tone's own.
inline float largest_step(std::span<const float> samples) {
    float largest = 0;
    for (std::size_t i = 1; i < samples.size(); ++i)
        largest = std::max(largest, std::abs(samples[i] - samples[i - 1]));
    return largest;
}

}  // namespace tutti::test
