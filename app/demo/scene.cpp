#include "app/demo/scene.h"

#include <algorithm>
#include <numbers>

#include <fmt/core.h>

namespace tutti::app {
namespace {

constexpr double turn = 2 * std::numbers::pi;
/// Each phrase is some seconds of movement and tune, and then a rest.
constexpr double phrase = 7;
constexpr double movement = 4;
constexpr double note_length = 0.5;

struct Colour {
    std::uint8_t y, u, v;
};
constexpr Colour night{34, 140, 122};
constexpr Colour slate{90, 140, 120};
constexpr Colour chalk{225, 128, 128};
constexpr Colour amber{178, 58, 166};

void blend(std::uint8_t& sample, std::uint8_t value, double cover) {
    sample = static_cast<std::uint8_t>(std::lround(sample + (value - sample) * cover));
}

/// A line with round ends and smooth edges; a disc if its ends coincide.
void stroke(AVFrame& picture, double x0, double y0, double x1, double y1, double radius,
            Colour colour) {
    const auto bound = [](double value, int size) {
        return std::clamp<std::ptrdiff_t>(std::lround(value), 0, size);
    };
    for (auto y = bound(y0 - radius - 1, picture.height);
         y < bound(y1 + radius + 2, picture.height); ++y) {
        for (auto x = bound(x0 - radius - 1, picture.width);
             x < bound(x1 + radius + 2, picture.width); ++x) {
            const auto outside = [](std::ptrdiff_t at, double low, double high) {
                return static_cast<double>(at) - std::clamp(static_cast<double>(at), low, high);
            };
            const double cover = std::clamp(
                radius + 0.5 - std::hypot(outside(x, x0, x1), outside(y, y0, y1)), 0.0, 1.0);
            blend(picture.data[0][y * picture.linesize[0] + x], colour.y, cover);
            blend(picture.data[1][y / 2 * picture.linesize[1] + x / 2], colour.u, cover / 2);
            blend(picture.data[2][y / 2 * picture.linesize[2] + x / 2], colour.v, cover / 2);
        }
    }
}

void paint_digit(AVFrame& picture, int digit, double left, double top, double unit) {
    // Seven segments, clockwise from the top and then the middle, on a grid of 1 by 2 units.
    constexpr std::array<std::array<double, 4>, 7> segments{{{0, 0, 1, 0},
                                                             {1, 0, 1, 1},
                                                             {1, 1, 1, 2},
                                                             {0, 2, 1, 2},
                                                             {0, 1, 0, 2},
                                                             {0, 0, 0, 1},
                                                             {0, 1, 1, 1}}};
    constexpr std::array<unsigned, 10> lit{0x3F, 0x06, 0x5B, 0x4F, 0x66,
                                           0x6D, 0x7D, 0x07, 0x7F, 0x6F};
    for (std::size_t i = 0; i < segments.size(); ++i) {
        if ((lit[static_cast<std::size_t>(digit)] >> i & 1) == 0) continue;
        const auto [x0, y0, x1, y1] = segments[i];
        stroke(picture, left + x0 * unit, top + y0 * unit, left + x1 * unit, top + y1 * unit,
               unit / 9, chalk);
    }
}

}  // namespace

void paint_scene(AVFrame& picture, double seconds) {
    std::fill_n(picture.data[0], picture.linesize[0] * picture.height, night.y);
    std::fill_n(picture.data[1], picture.linesize[1] * picture.height / 2, night.u);
    std::fill_n(picture.data[2], picture.linesize[2] * picture.height / 2, night.v);

    const double unit = picture.height / 15.0;
    const double centre_x = picture.width / 2.0;
    const double centre_y = picture.height / 2.0;
    const auto on_dial = [&](double turns, double radius, Colour colour) {
        const double x = centre_x + 6 * unit * std::sin(turn * turns);
        const double y = centre_y - 6 * unit * std::cos(turn * turns);
        stroke(picture, x, y, x, y, radius, colour);
    };
    constexpr int marks = 24;
    for (int mark = 0; mark < marks; ++mark)
        on_dial(static_cast<double>(mark) / marks, unit / 8, slate);
    const double progress = std::min(1.0, std::fmod(seconds, phrase) / movement);
    on_dial(1 - std::cos(progress * turn / 2), unit * 0.8, amber);

    double left = centre_x - 3.4 * unit;
    for (const char symbol : fmt::format("{:05.2f}", seconds)) {
        if (symbol == '.') {
            stroke(picture, left, centre_y + unit, left, centre_y + unit, unit / 7, chalk);
        } else {
            paint_digit(picture, symbol - '0', left, centre_y - unit, unit);
        }
        left += (symbol == '.' ? 0.7 : 1.7) * unit;
    }
}

float scene_sound(double seconds) {
    constexpr std::array<int, 8> semitones{0, 4, 7, 12, 9, 7, 4, 2};
    const double in_phrase = std::fmod(seconds, phrase);
    if (in_phrase >= movement) return 0;
    const double age = std::fmod(in_phrase, note_length);
    const double pitch =
        330 * std::exp2(semitones[static_cast<std::size_t>(in_phrase / note_length)] / 12.0);
    const double envelope = std::min(1.0, age / 0.005) * std::pow(1 - age / note_length, 3);
    return static_cast<float>(
        0.15 * envelope * (std::sin(turn * pitch * age) + 0.3 * std::sin(2 * turn * pitch * age)));
}

}  // namespace tutti::app
