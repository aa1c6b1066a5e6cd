#include "app/gui/kit/icons.h"

#include <cmath>

namespace tutti::app::gui {
namespace {

/// Draws around an icon's centre, which reaches to about 9 points each way.
class Pen {
public:
    Pen(const Canvas& canvas, Point centre, Colour colour)
        : canvas_(canvas), centre_{std::round(centre.x), std::round(centre.y)}, colour_(colour) {}

    void line(std::initializer_list<Point> points) const {
        canvas_.line(placed(points), colour_, width);
    }
    void shape(std::initializer_list<Point> points) const {
        canvas_.polygon(placed(points), colour_);
    }
    void arc(Point centre, float radius, float from = 0, float to = 1) const {
        canvas_.arc(placed({centre}).front(), radius, from, to, colour_, width);
    }
    void dot(Point centre, float radius) const {
        canvas_.disc(placed({centre}).front(), radius, colour_);
    }
    void bar(Rect area) const { canvas_.fill(placed(area), colour_, 1); }
    void frame(Rect area) const { canvas_.outline(placed(area), colour_, 2.5F, width); }

    void speaker() const {
        bar({-9, -3, 5, 6});
        shape({{-5, -3}, {0, -7}, {0, 7}, {-5, 3}});
    }
    /// Four corners that open away from `bend`.
    void corners(float bend, float ends) const {
        for (const float x : {-1.F, 1.F}) {
            for (const float y : {-1.F, 1.F})
                line({{x * ends, y * bend}, {x * bend, y * bend}, {x * bend, y * ends}});
        }
    }

private:
    static constexpr float width = 1.6F;

    std::vector<Point> placed(std::initializer_list<Point> points) const {
        std::vector<Point> all(points);
        for (Point& point : all) point = {point.x + centre_.x, point.y + centre_.y};
        return all;
    }
    Rect placed(Rect area) const {
        return {area.x + centre_.x, area.y + centre_.y, area.w, area.h};
    }

    const Canvas& canvas_;
    Point centre_;
    Colour colour_;
};

}  // namespace

void draw_icon(const Canvas& canvas, Icon icon, Rect area, Colour colour) {
    const Pen pen(canvas, area.centre(), colour);
    switch (icon) {
        case Icon::play: return pen.shape({{-5, -8}, {8, 0}, {-5, 8}});
        case Icon::pause: pen.bar({-6, -7, 4, 14}); return pen.bar({2, -7, 4, 14});
        case Icon::volume:
            pen.speaker();
            pen.arc({0, 0}, 4.5F, -0.12F, 0.12F);
            return pen.arc({0, 0}, 8.5F, -0.13F, 0.13F);
        case Icon::muted:
            pen.speaker();
            pen.line({{3, -3}, {9, 3}});
            return pen.line({{3, 3}, {9, -3}});
        case Icon::sound:
            pen.line({{-3, 5}, {-3, -5}, {7, -7}, {7, 3}});
            pen.dot({-5, 5}, 2.8F);
            return pen.dot({5, 3}, 2.8F);
        case Icon::subtitles:
            pen.frame({-9, -7, 18, 14});
            pen.line({{-6, 3}, {1, 3}});
            pen.line({{3, 3}, {6, 3}});
            pen.line({{-6, 0}, {-3, 0}});
            return pen.line({{-1, 0}, {6, 0}});
        case Icon::sliders:
            pen.line({{-8, -4}, {8, -4}});
            pen.line({{-8, 4}, {8, 4}});
            pen.dot({-3, -4}, 2.8F);
            return pen.dot({3, 4}, 2.8F);
        case Icon::friends:
            pen.arc({-3, -4}, 3);
            pen.arc({-3, 8}, 6, 0.52F, 0.98F);
            pen.arc({3, -4}, 3, -0.25F, 0.25F);
            return pen.arc({3, 8}, 6, 0.79F, 0.98F);
        case Icon::enlarge: return pen.corners(7, 2.5F);
        case Icon::shrink: return pen.corners(3, 7.5F);
        case Icon::back: return pen.line({{3, -6}, {-3, 0}, {3, 6}});
        case Icon::close: pen.line({{-5, -5}, {5, 5}}); return pen.line({{-5, 5}, {5, -5}});
        case Icon::check: return pen.line({{-5, 0}, {-1.5F, 3.5F}, {5, -4}});
        case Icon::plus: pen.line({{0, -5}, {0, 5}}); [[fallthrough]];
        case Icon::minus: return pen.line({{-5, 0}, {5, 0}});
        case Icon::folder: pen.bar({-7, -7, 7, 3}); return pen.frame({-8, -5, 16, 12});
        case Icon::film: pen.frame({-8, -7, 16, 14}); return pen.shape({{-2, -3}, {3, 0}, {-2, 3}});
        case Icon::key: pen.arc({-4, 0}, 3); return pen.line({{-1, 0}, {7, 0}, {7, 4}});
    }
}

}  // namespace tutti::app::gui
