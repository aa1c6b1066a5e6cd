#pragma once

#include <cstdint>

namespace tutti::app::gui {

struct Colour {
    std::uint32_t rgb = 0;
    float opacity = 1;

    constexpr Colour faded(float factor) const { return {rgb, opacity * factor}; }
};

struct Style {
    float size = 14;
    int weight = 400;
    Colour colour;

    constexpr Style in(Colour other) const { return {size, weight, other}; }
};

/// Dark and nearly neutral, so that the film is the only thing with colour, but for one accent.
namespace theme {

inline constexpr Colour ground{0x14161C};
inline constexpr Colour panel{0x1B1E26};
inline constexpr Colour glass{0x181A21, 0.92F};
inline constexpr Colour shade{0x000000, 0.6F};
/// These three lie on any of the above.
inline constexpr Colour well{0xFFFFFF, 0.07F};
inline constexpr Colour hover{0xFFFFFF, 0.13F};
inline constexpr Colour hairline{0xFFFFFF, 0.09F};

inline constexpr Colour ink{0xECEEF3};
inline constexpr Colour dim{0x9AA1B2};
inline constexpr Colour accent{0x7AA2FF};
inline constexpr Colour good{0x6FD39B};
inline constexpr Colour warning{0xF2C063};
inline constexpr Colour alarm{0xFF7B7B};

inline constexpr Style display{34, 600, ink};
inline constexpr Style heading{17, 600, ink};
inline constexpr Style body{14, 400, ink};
inline constexpr Style strong{14, 500, ink};
inline constexpr Style small{12, 400, dim};
inline constexpr Style caption{12, 600, dim};

inline constexpr float radius = 8;
inline constexpr float card_radius = 12;
inline constexpr float row = 32;
inline constexpr float gap = 8;
inline constexpr float margin = 12;

}  // namespace theme
}  // namespace tutti::app::gui
