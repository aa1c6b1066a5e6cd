#include "app/gui/kit/rasteriser.h"

#include <cmath>

namespace tutti::app::gui {
namespace {

/// A pixel is inside if its centre is. So two triangles that share an edge share no pixel.
std::size_t first_beyond(float edge, float least, float most) {
    return static_cast<std::size_t>(std::clamp(std::ceil(edge - 0.5F), least, most));
}

Corner between(const Corner& from, const Corner& to, float share) {
    Corner corner{{from.place.x + share * (to.place.x - from.place.x), 0}};
    for (std::size_t channel = 0; channel < corner.colour.size(); ++channel)
        corner.colour[channel] =
            from.colour[channel] + share * (to.colour[channel] - from.colour[channel]);
    return corner;
}

Corner at_height(const Corner& top, const Corner& bottom, float y) {
    return between(top, bottom, (y - top.place.y) / (bottom.place.y - top.place.y));
}

void blend(std::span<std::uint32_t> pixels, const std::array<float, 4>& colour) {
    const auto whole = [&](std::size_t channel) {
        return static_cast<std::uint32_t>(std::clamp(colour[channel], 0.F, 255.F));
    };
    const std::uint32_t over = whole(3) + (whole(3) >> 7U);  // out of 256
    // Red and blue lie far enough apart to be multiplied at once.
    const std::uint32_t outer = (whole(0) << 16U | whole(2)) * over;
    const std::uint32_t middle = (whole(1) << 8U) * over;
    for (std::uint32_t& pixel : pixels) {
        pixel = (((pixel & 0xFF00FFU) * (256 - over) + outer) >> 8U & 0xFF00FFU) |
                (((pixel & 0x00FF00U) * (256 - over) + middle) >> 8U & 0x00FF00U);
    }
}

}  // namespace

void fill_triangle(const Raster& raster, std::array<Corner, 3> corners) {
    std::ranges::sort(corners, {}, [](const Corner& corner) { return corner.place.y; });
    const auto& [top, middle, bottom] = corners;
    const Rect& clip = raster.clip;
    const std::size_t end_row = first_beyond(bottom.place.y, clip.y, clip.bottom());
    for (std::size_t row = first_beyond(top.place.y, clip.y, clip.bottom()); row < end_row; ++row) {
        const float y = static_cast<float>(row) + 0.5F;
        Corner left = at_height(top, bottom, y);
        Corner right =
            y < middle.place.y ? at_height(top, middle, y) : at_height(middle, bottom, y);
        if (right.place.x < left.place.x) std::swap(left, right);
        const std::size_t first = first_beyond(left.place.x, clip.x, clip.right());
        const std::size_t end = first_beyond(right.place.x, clip.x, clip.right());
        const std::span line = raster.pixels.subspan(row * raster.stride);
        if (left.colour == right.colour) {
            blend(line.subspan(first, end - first), left.colour);
            continue;
        }
        for (std::size_t column = first; column < end; ++column) {
            const float share =
                (static_cast<float>(column) + 0.5F - left.place.x) / (right.place.x - left.place.x);
            blend(line.subspan(column, 1), between(left, right, share).colour);
        }
    }
}

}  // namespace tutti::app::gui
