#include "player/sound/varispeed.h"

#include <algorithm>
#include <numbers>

namespace tutti::player {
namespace {

constexpr std::size_t taps = 32;
constexpr SampleIndex taps_before = taps / 2 - 1;
constexpr std::size_t phases = 256;
/// When a trim ends between two samples, the position slides onto one at this many samples a frame.
constexpr double settling = 0.0005;

double windowed_sinc(double distance) {
    const double x = std::numbers::pi * distance;
    const double angle = x / (taps / 2.0);
    const double blackman = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
    return x == 0 ? 1 : std::sin(x) / x * blackman;
}

}  // namespace

Varispeed::Varispeed() {
    for (std::size_t phase = 0; phase <= phases; ++phase) {
        for (std::size_t tap = 0; tap < taps; ++tap) {
            const double distance =
                static_cast<double>(tap) - taps_before - static_cast<double>(phase) / phases;
            kernels_.push_back(static_cast<float>(windowed_sinc(distance)));
        }
    }
}

void Varispeed::seek(SampleIndex index) {
    whole_ = index;
    fraction_ = 0;
}

void Varispeed::render(const PcmQueue& source, double rate, std::span<float> out) {
    const SoundFormat& format = source.format();
    const std::int64_t frames = format.frames_of(out.size());
    if (rate == 1 && fraction_ == 0) {
        source.read(whole_, out);
        whole_ += frames;
        return;
    }

    const SampleIndex first = whole_ - taps_before;
    input_.resize(format.samples_in(std::llround(static_cast<double>(frames) * rate) +
                                    std::int64_t{taps} + 2));
    source.read(first, input_);
    for (std::int64_t frame = 0; frame < frames; ++frame) {
        interpolate(std::span(input_).subspan(format.samples_in(whole_ - taps_before - first)),
                    out.subspan(format.samples_in(frame), format.samples_in(1)));
        if (rate == 1) {
            fraction_ = std::max(0.0, fraction_ - settling);
            ++whole_;
        } else {
            const double advance = std::floor(fraction_ + rate);
            fraction_ += rate - advance;
            whole_ += static_cast<SampleIndex>(advance);
        }
    }
}

void Varispeed::interpolate(std::span<const float> input, std::span<float> frame) const {
    const double place = std::max(0.0, fraction_) * phases;
    const std::size_t phase = std::min(static_cast<std::size_t>(place), phases - 1);
    const auto blend = static_cast<float>(place - static_cast<double>(phase));
    const float* kernel = &kernels_[phase * taps];

    std::ranges::fill(frame, 0.0F);
    for (std::size_t tap = 0; tap < taps; ++tap) {
        const float weight = kernel[tap] + blend * (kernel[tap + taps] - kernel[tap]);
        for (std::size_t channel = 0; channel < frame.size(); ++channel) {
            frame[channel] += weight * input[tap * frame.size() + channel];
        }
    }
}

}  // namespace tutti::player
