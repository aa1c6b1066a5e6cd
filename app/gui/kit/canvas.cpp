#include "app/gui/kit/canvas.h"

#include <cmath>
#include <numbers>

#include <imgui.h>

namespace tutti::app::gui {
namespace {

ImDrawList& list() {
    return *ImGui::GetWindowDrawList();
}

ImVec2 pixel(Point point, float scale) {
    return {point.x * scale, point.y * scale};
}

// Edges fall between pixels, so that they are sharp at any scale.
ImVec2 first_corner(Rect area, float scale) {
    return {std::round(area.x * scale), std::round(area.y * scale)};
}

ImVec2 last_corner(Rect area, float scale) {
    return {std::round(area.right() * scale), std::round(area.bottom() * scale)};
}

}  // namespace

std::uint32_t Canvas::packed(Colour colour) const {
    const auto alpha = static_cast<std::uint32_t>(std::lround(255 * colour.opacity * opacity_));
    return IM_COL32(colour.rgb >> 16U, colour.rgb >> 8U & 255U, colour.rgb & 255U, alpha);
}

void Canvas::fill(Rect area, Colour colour, float radius) const {
    if (area.w <= 0 || area.h <= 0) return;
    list().AddRectFilled(first_corner(area, scale_), last_corner(area, scale_), packed(colour),
                         radius * scale_);
}

void Canvas::outline(Rect area, Colour colour, float radius, float width) const {
    list().AddRect(first_corner(area, scale_), last_corner(area, scale_), packed(colour),
                   radius * scale_, 0, width * scale_);
}

void Canvas::gradient(Rect area, Colour top, Colour bottom) const {
    list().AddRectFilledMultiColor(first_corner(area, scale_), last_corner(area, scale_),
                                   packed(top), packed(top), packed(bottom), packed(bottom));
}

void Canvas::disc(Point centre, float radius, Colour colour) const {
    list().AddCircleFilled(pixel(centre, scale_), radius * scale_, packed(colour));
}

void Canvas::arc(Point centre, float radius, float from, float to, Colour colour,
                 float width) const {
    constexpr float turn = 2 * std::numbers::pi_v<float>;
    constexpr int pieces = 32;
    list().PathArcTo(pixel(centre, scale_), radius * scale_, from * turn, to * turn, pieces);
    list().PathStroke(packed(colour), 0, width * scale_);
}

void Canvas::line(std::span<const Point> points, Colour colour, float width) const {
    for (const Point point : points) list().PathLineTo(pixel(point, scale_));
    list().PathStroke(packed(colour), 0, width * scale_);
}

void Canvas::polygon(std::span<const Point> points, Colour colour) const {
    for (const Point point : points) list().PathLineTo(pixel(point, scale_));
    list().PathFillConvex(packed(colour));
}

void Canvas::image(Rect area, SDL_Texture* texture) const {
    list().AddImage(texture, first_corner(area, scale_), last_corner(area, scale_), {0, 0}, {1, 1},
                    packed({0xFFFFFF}));
}

Typesetter::Text Canvas::setting(std::string_view text, Style style, float width,
                                 bool wraps) const {
    style.size *= scale_;
    return {text, style, static_cast<int>(std::ceil(width * scale_)), wraps};
}

/// In the middle of the area's height, if it has any. Returns the text's height.
float Canvas::print(Rect area, const Typesetter::Text& text, Align align) {
    const Typesetter::Extent extent = typesetter_.measure(text);
    const Point size{static_cast<float>(extent.width), static_cast<float>(extent.height)};
    area.x += (area.w - size.x / scale_) * static_cast<float>(align) / 2;
    if (area.h > 0) area.y += (area.h - size.y / scale_) / 2;
    const ImVec2 first = first_corner(area, scale_);
    const ImVec2 last{first.x + size.x, first.y + size.y};
    if (SDL_Texture* texture =
            ImGui::IsRectVisible(first, last) ? typesetter_.texture(text) : nullptr)
        list().AddImage(texture, first, last, {0, 0}, {1, 1},
                        packed({0xFFFFFF, text.style.colour.opacity}));
    return size.y / scale_;
}

void Canvas::label(Rect area, std::string_view text, Style style, Align align) {
    if (area.w < 1) return;
    print(area, setting(text, style, width_of(text, style) > area.w + 0.5F ? area.w : 0, false),
          align);
}

float Canvas::paragraph(Rect area, std::string_view text, Style style, Align align) {
    return print({area.x, area.y, area.w, 0}, setting(text, style, std::max(area.w, 1.F), true),
                 align);
}

float Canvas::width_of(std::string_view text, Style style) {
    return static_cast<float>(typesetter_.measure(setting(text, style, 0, false)).width) / scale_;
}

float Canvas::height_of(std::string_view text, Style style, float width) {
    return static_cast<float>(
               typesetter_.measure(setting(text, style, std::max(width, 1.F), true)).height) /
           scale_;
}

std::size_t Canvas::index_at(std::string_view text, Style style, float x) {
    return typesetter_.index_at(setting(text, style, 0, false), static_cast<int>(x * scale_));
}

}  // namespace tutti::app::gui
