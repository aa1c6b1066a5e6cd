#pragma once

#include <array>
#include <cstdint>

namespace tutti::amp {

/// A picture's brightness, scaled down. Few decoders export their motion vectors, so motion is
/// estimated from these, the same way for every codec.
struct Thumbnail {
    static constexpr int width = 128;
    static constexpr int height = 72;

    std::array<std::uint8_t, std::size_t{width} * height> luma{};
};

/// The mean length, in thumbnail pixels, of the vectors that take blocks of `before` to `after`.
double mean_motion(const Thumbnail& before, const Thumbnail& after);

}  // namespace tutti::amp
