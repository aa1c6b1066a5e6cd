#include "dash/pack/ladder.h"

#include <algorithm>

#include "base/error.h"

namespace tutti::dash::pack {
namespace {

/// A rung fills a 16:9 screen of this many lines, which is held upright for an upright film.
constexpr std::array usual_lines{240, 360, 480, 720, 1080, 2160};
/// A rung any nearer to the source's size would save too little to be worth a switch.
constexpr double largest_step = 0.85;
/// 4:2:0 has one chroma sample for two pixels each way.
constexpr int chroma_step = 2;
constexpr std::array layer_divisors{4, 2, 1};
/// Below this, the lowest layer would show nothing that could be recognised.
constexpr int smallest_layer = 8;

int rounded_down(double length, int step) {
    return static_cast<int>(length) / step * step;
}

/// The whole picture is kept, so the pixels' shape makes up for the rounding of the size, unless
/// nobody could see the difference.
PictureFormat resized(const PictureFormat& source, int width, int height) {
    constexpr double unnoticed = 0.006;
    constexpr int largest_term = 1000;
    PictureFormat format = source;
    format.width = width;
    format.height = height;
    const double stretch = 1.0 * source.width * height / source.height / width;
    if (std::abs(stretch - 1) > unnoticed)
        format.pixel_shape = av_d2q(av_q2d(source.pixel_shape) * stretch, largest_term);
    return format;
}

void require_size(const PictureFormat& source, int least, std::string_view purpose) {
    if (std::min(source.width, source.height) >= least) return;
    throw Error("a picture of {}x{} is too small for {}; the least is {}x{}", source.width,
                source.height, purpose, least, least);
}

}  // namespace

std::vector<PictureFormat> plan_ladder(const PictureFormat& source) {
    require_size(source, chroma_step, "H.264");
    const auto [short_side, long_side] = std::minmax(source.width, source.height);
    std::vector<PictureFormat> rungs;
    for (const double lines : usual_lines) {
        const double factor = std::min(lines / short_side, lines * 16 / 9 / long_side);
        if (factor > largest_step) break;
        const auto shrunk = [factor](int length) {
            return std::max(chroma_step, rounded_down(factor * length + 1, chroma_step));
        };
        rungs.push_back(resized(source, shrunk(source.width), shrunk(source.height)));
    }
    rungs.push_back(resized(source, rounded_down(source.width, chroma_step),
                            rounded_down(source.height, chroma_step)));
    return rungs;
}

std::vector<PictureFormat> plan_layers(const PictureFormat& source) {
    require_size(source, smallest_layer * layer_divisors.front(), "layers");
    // Each layer is then exactly twice the one below, and even the lowest has an even size.
    constexpr int step = chroma_step * layer_divisors.front();
    const PictureFormat top =
        resized(source, rounded_down(source.width, step), rounded_down(source.height, step));
    std::vector<PictureFormat> layers;
    layers.reserve(layer_divisors.size());
    for (const int divisor : layer_divisors)
        layers.push_back(resized(top, top.width / divisor, top.height / divisor));
    return layers;
}

std::int64_t bit_budget(const PictureFormat& format) {
    // More pixels or pictures are more alike, so the need grows more slowly than their number.
    constexpr double at_1080p30 = 5e6;
    constexpr double pixel_exponent = 0.75;
    constexpr double rate_exponent = 0.5;
    constexpr double least = 10e3;  // headers alone take a few kbit/s
    const double pixels = 1.0 * format.width * format.height / (1920 * 1080);
    const double rate = std::clamp(av_q2d(format.rate), 10.0, 120.0) / 30;
    return std::llround(std::max(
        least, at_1080p30 * std::pow(pixels, pixel_exponent) * std::pow(rate, rate_exponent)));
}

}  // namespace tutti::dash::pack
