#include "player/window/geometry.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"

namespace tutti::player {

std::optional<Geometry> parse_geometry(std::string_view text) {
    constexpr int longest_side = 16384;
    const auto parts = split(text, '+');
    if (text.empty() || (parts.size() != 1 && parts.size() != 3)) return std::nullopt;

    Geometry geometry;
    if (!parts[0].empty()) {
        const std::string size = lowercase(parts[0]);
        const auto sides = split(size, 'x');
        const int width = parse_number<int>(sides.front()).value_or(0);
        const int height = parse_number<int>(sides.back()).value_or(0);
        if (sides.size() != 2 || std::min(width, height) < 1 ||
            std::max(width, height) > longest_side)
            return std::nullopt;
        geometry.size = {width, height};
    }
    if (parts.size() == 3) {
        const auto x = parse_number<int>(parts[1]);
        const auto y = parse_number<int>(parts[2]);
        if (!x || !y) return std::nullopt;
        geometry.corner = {*x, *y};
    }
    return geometry;
}

Size fit(double aspect, Size bounds) {
    const auto rounded = [](double value) {
        return std::max(1, static_cast<int>(std::lround(value)));
    };
    if (bounds.width > bounds.height * aspect)
        return {rounded(bounds.height * aspect), bounds.height};
    return {bounds.width, rounded(bounds.width / aspect)};
}

}  // namespace tutti::player
