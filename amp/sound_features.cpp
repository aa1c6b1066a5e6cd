#include "amp/sound_features.h"

#include <algorithm>
#include <array>
#include <new>
#include <numbers>
#include <numeric>

extern "C" {
#include <libavutil/tx.h>
}

#include "base/handle.h"

namespace tutti::amp {
namespace {

/// As in Rainer 2015, 4.3.1.
constexpr std::size_t short_window = 1024;
/// Long enough to tell the harmonics of a low voice apart.
constexpr std::size_t long_window = 2048;

/// The magnitudes of a Hamming window's spectrum.
template <std::size_t size>
class Spectrum {
public:
    Spectrum() {
        for (std::size_t i = 0; i < size; ++i)
            hamming_[i] = static_cast<float>(
                0.54 - 0.46 * std::cos(2 * std::numbers::pi * static_cast<double>(i) / (size - 1)));
        AVTXContext* context = nullptr;
        const float scale = 1;
        if (av_tx_init(&context, &transform_, AV_TX_FLOAT_FFT, 0, size, &scale, 0) < 0)
            throw std::bad_alloc();
        context_.reset(context);
    }

    std::span<const float> of(std::span<const float> samples) {
        for (std::size_t i = 0; i < size; ++i) input_[i] = {samples[i] * hamming_[i], 0};
        transform_(context_.get(), output_.data(), input_.data(), sizeof(AVComplexFloat));
        for (std::size_t i = 0; i < size / 2; ++i)
            magnitudes_[i] =
                std::sqrt(output_[i].re * output_[i].re + output_[i].im * output_[i].im);
        return magnitudes_;
    }

private:
    alignas(64) std::array<AVComplexFloat, size> input_{};
    alignas(64) std::array<AVComplexFloat, size> output_{};
    std::array<float, size> hamming_{};
    std::array<float, size / 2> magnitudes_{};
    Handle<AVTXContext, av_tx_uninit> context_;
    av_tx_fn transform_ = nullptr;
};

/// How peaked the spectrum is where voices and notes are. Flatness is taken in narrow bands, so
/// that the slope of a rumble does not count as a peak.
double tonality_of(std::span<const float> magnitudes) {
    constexpr std::size_t first_bin = 4;
    constexpr std::size_t band = 14;
    constexpr std::size_t bands = 12;  // 90 to 4,000 Hz at 48 kHz
    constexpr double flatness_of_noise = 0.8;
    double geometric = 0;
    double arithmetic = 0;
    for (std::size_t index = 0; index < bands; ++index) {
        const auto bins = magnitudes.subspan(first_bin + index * band, band);
        geometric +=
            std::pow(std::accumulate(bins.begin(), bins.end(), 1.0, std::multiplies{}), 1.0 / band);
        arithmetic += std::accumulate(bins.begin(), bins.end(), 0.0) / band;
    }
    return arithmetic > 0 ? std::max(0.0, 1 - geometric / arithmetic / flatness_of_noise) : 0;
}

}  // namespace

Features sound_features(std::span<const float> mono, int sample_rate, MediaTime start) {
    const auto for_each_window = [&](std::size_t size, auto measure) {
        for (std::size_t first = 0; first + size <= mono.size(); first += size / 2) {
            // A value stands for the middle half of its window.
            const double middle = static_cast<double>(first) + static_cast<double>(size) / 4;
            measure(start + from_seconds(middle / sample_rate), mono.subspan(first, size));
        }
    };
    Features features;
    Spectrum<short_window> coarse;
    for_each_window(short_window, [&](MediaTime time, std::span<const float> samples) {
        const double power =
            std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0) / short_window;
        const auto magnitudes = coarse.of(samples);
        features.loudness.points.push_back({time, std::sqrt(power)});
        features.spectral_energy.points.push_back(
            {time, std::accumulate(magnitudes.begin(), magnitudes.end(), 0.0)});
    });
    Spectrum<long_window> fine;
    for_each_window(long_window, [&](MediaTime time, std::span<const float> samples) {
        features.tonality.points.push_back({time, tonality_of(fine.of(samples))});
    });
    return features;
}

}  // namespace tutti::amp
