#include "amp/spectral_energy.h"

#include <array>
#include <new>
#include <numbers>

extern "C" {
#include <libavutil/tx.h>
}

#include "base/handle.h"

namespace tutti::amp {

Series spectral_energy(std::span<const float> mono, int sample_rate, MediaTime start) {
    constexpr std::size_t size = 1024;
    std::array<float, size> hamming{};
    for (std::size_t i = 0; i < size; ++i) {
        hamming[i] = static_cast<float>(
            0.54 - 0.46 * std::cos(2 * std::numbers::pi * static_cast<double>(i) / (size - 1)));
    }

    AVTXContext* context = nullptr;
    av_tx_fn transform = nullptr;
    const float scale = 1;
    if (av_tx_init(&context, &transform, AV_TX_FLOAT_FFT, 0, size, &scale, 0) < 0)
        throw std::bad_alloc();
    const Handle<AVTXContext, av_tx_uninit> owner(context);

    Series series;
    alignas(64) std::array<AVComplexFloat, size> window{};
    alignas(64) std::array<AVComplexFloat, size> spectrum{};
    for (std::size_t first = 0; first + size <= mono.size(); first += size / 2) {
        for (std::size_t i = 0; i < size; ++i) window[i] = {mono[first + i] * hamming[i], 0};
        transform(context, spectrum.data(), window.data(), sizeof(AVComplexFloat));
        double energy = 0;
        for (const AVComplexFloat& bin : std::span(spectrum).first(size / 2)) {
            energy += std::sqrt(bin.re * bin.re + bin.im * bin.im);
        }
        // The value stands for the middle half of its window.
        const double seconds = (static_cast<double>(first) + size / 4.0) / sample_rate;
        series.points.push_back({start + from_seconds(seconds), energy});
    }
    return series;
}

}  // namespace tutti::amp
