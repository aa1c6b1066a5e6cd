#pragma once

#include <algorithm>

// The GUI is laid out in points, which are pixels on a display of 96 to the inch.

namespace tutti::app::gui {

struct Point {
    float x = 0;
    float y = 0;
};

/// Layout is done by cutting strips off a rectangle.
struct Rect {
    float x = 0;
    float y = 0;
    float w = 0;
    float h = 0;

    float right() const { return x + w; }
    float bottom() const { return y + h; }
    Point centre() const { return {x + w / 2, y + h / 2}; }
    bool contains(Point p) const { return p.x >= x && p.x < right() && p.y >= y && p.y < bottom(); }

    Rect inset(float dx, float dy) const { return {x + dx, y + dy, w - 2 * dx, h - 2 * dy}; }
    Rect centred(float width, float height) const {
        return inset((w - width) / 2, (h - height) / 2);
    }

    // Each returns the strip, and leaves what is beyond it and the gap.
    Rect cut_left(float width, float gap = 0) {
        const Rect strip{x, y, width, h};
        x += width + gap;
        w -= width + gap;
        return strip;
    }
    Rect cut_right(float width, float gap = 0) {
        w -= width + gap;
        return {right() + gap, y, width, h};
    }
    Rect cut_top(float height, float gap = 0) {
        const Rect strip{x, y, w, height};
        y += height + gap;
        h -= height + gap;
        return strip;
    }
    Rect cut_bottom(float height, float gap = 0) {
        h -= height + gap;
        return {x, bottom() + gap, w, height};
    }

    /// Moved sideways as little as it takes to lie within `bounds`.
    Rect kept_within(const Rect& bounds) const {
        return {std::max(bounds.x, std::min(x, bounds.right() - w)), y, w, h};
    }
};

}  // namespace tutti::app::gui
