#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "app/gui/kit/rect.h"

namespace tutti::app::gui {

struct Corner {
    Point place;
    /// Red, green, blue and opacity, from 0 to 255.
    std::array<float, 4> colour{};
};

/// Opaque pixels of the form 0x00RRGGBB.
struct Raster {
    std::span<std::uint32_t> pixels;
    std::size_t stride = 0;
    Rect clip;  // whole pixels, all of which exist
};

/// Blends a triangle in as a graphics card would. SDL's software rounds its corners to whole
/// pixels, which ruins the thin ones that smooth an edge.
void fill_triangle(const Raster& raster, std::array<Corner, 3> corners);

}  // namespace tutti::app::gui
