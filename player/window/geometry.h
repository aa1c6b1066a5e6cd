#pragma once

#include <optional>
#include <string_view>

namespace tutti::player {

struct Size {
    int width = 0;
    int height = 0;

    bool operator==(const Size&) const = default;
};

struct Point {
    int x = 0;
    int y = 0;

    bool operator==(const Point&) const = default;
};

struct Geometry {
    std::optional<Size> size;
    std::optional<Point> corner;
};

/// Reads WxH, +X+Y or WxH+X+Y.
std::optional<Geometry> parse_geometry(std::string_view text);

/// The largest size of this aspect ratio that fits.
Size fit(double aspect, Size bounds);

}  // namespace tutti::player
