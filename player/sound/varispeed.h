#pragma once

#include <span>
#include <vector>

#include "player/sound/pcm_queue.h"

namespace tutti::player {

/// Plays sound at a rate close to 1 by resampling it, which for a fraction of a percent is smoother
/// than stretching. At exactly 1 it copies the samples untouched.
class Varispeed {
public:
    Varispeed();

    void seek(SampleIndex index);
    void render(const PcmQueue& source, double rate, std::span<float> out);

    /// The source sample that comes out next.
    SampleIndex position() const { return whole_; }
    double fraction() const { return fraction_; }

private:
    void interpolate(std::span<const float> input, std::span<float> frame) const;

    std::vector<float> kernels_;  // a windowed sinc for each fractional position
    std::vector<float> input_;
    SampleIndex whole_ = 0;
    double fraction_ = 0;
};

}  // namespace tutti::player
