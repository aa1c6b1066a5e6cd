#pragma once

#include <span>
#include <string_view>

#include "app/gui/kit/rect.h"
#include "app/gui/kit/typesetter.h"

namespace tutti::app::gui {

enum class Align { left, centre, right };

/// Draws shapes and text, in points, into the current layer.
class Canvas {
public:
    explicit Canvas(SDL_Renderer* renderer) : renderer_(renderer), typesetter_(renderer) {}

    void fill(Rect area, Colour colour, float radius = 0) const;
    void outline(Rect area, Colour colour, float radius, float width = 1) const;
    void gradient(Rect area, Colour top, Colour bottom) const;
    void disc(Point centre, float radius, Colour colour) const;
    /// Angles are in turns, clockwise from the right.
    void arc(Point centre, float radius, float from, float to, Colour colour, float width) const;
    void line(std::span<const Point> points, Colour colour, float width) const;
    /// Convex, and clockwise.
    void polygon(std::span<const Point> points, Colour colour) const;
    void image(Rect area, SDL_Texture* texture) const;

    /// One line, in the middle of the area's height, and cut short if it is too wide.
    void label(Rect area, std::string_view text, Style style, Align align = Align::left);
    /// As many lines as it takes, from the area's top. Returns their height.
    float paragraph(Rect area, std::string_view text, Style style, Align align = Align::left);
    float width_of(std::string_view text, Style style);
    float height_of(std::string_view text, Style style, float width);
    std::size_t index_at(std::string_view text, Style style, float x);

    SDL_Renderer* renderer() const { return renderer_; }

protected:
    float scale_ = 1;
    float opacity_ = 1;
    SDL_Renderer* renderer_;
    Typesetter typesetter_;

private:
    Typesetter::Text setting(std::string_view text, Style style, float width, bool wraps) const;
    float print(Rect area, const Typesetter::Text& text, Align align);
    std::uint32_t packed(Colour colour) const;
};

}  // namespace tutti::app::gui
