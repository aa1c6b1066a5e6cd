#include "app/sim/chart.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <fstream>
#include <limits>

#include "base/error.h"
#include "base/text.h"
#include "base/xml.h"

namespace tutti::app {
namespace {

constexpr double width = 960;
constexpr double left = 56;
constexpr double right = width - 24;
constexpr double heading_height = 36;
constexpr double panel_height = 190;
/// Told apart with any kind of colour vision (Okabe and Ito).
constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"};

/// Maps values to pixels.
struct Axis {
    double low = std::numeric_limits<double>::infinity();
    double high = -low;
    double from = 0;
    double to = 0;

    void include(double value) {
        if (std::isnan(value)) return;
        low = std::min(low, value);
        high = std::max(high, value);
    }
    /// Round values that span the range, which is widened to them if `widen` is set.
    std::vector<double> ticks(int most, bool widen) {
        if (low > high) low = high = 0;
        if (high - low < 1e-9) high = low + 1;
        const double power = std::pow(10, std::floor(std::log10((high - low) / most)));
        const double ratio = (high - low) / most / power;
        const double step = power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
        if (widen) {
            low = step * std::floor(low / step);
            high = step * std::ceil(high / step);
        }
        std::vector<double> values;
        for (auto index = std::lround(std::ceil(low / step - 1e-9));
             static_cast<double>(index) <= high / step + 1e-9; ++index)
            values.push_back(static_cast<double>(index) * step);
        return values;
    }
    double operator()(double value) const {
        return from + (to - from) * (value - low) / (high - low);
    }
};

std::string pixels(double value) {
    return fmt::format("{:.1f}", value);
}

using Attributes = std::vector<std::pair<std::string, std::string>>;

void set(xml::Element element, const Attributes& attributes) {
    for (const auto& [name, value] : attributes) element.set_attribute(name, value);
}

void add_text(xml::Element svg, Curve::Point place, const std::string& text, Attributes style) {
    style.insert(style.end(), {{"x", pixels(place.x)}, {"y", pixels(place.y)}});
    set(svg.append("text", printable(text)), style);
}

void add_path(xml::Element svg, const std::string& path, const char* colour, double thickness) {
    set(svg.append("path"),
        {{"d", path}, {"stroke", colour}, {"stroke-width", pixels(thickness)}, {"fill", "none"}});
}

std::string path_of(const Curve& curve, const Axis& x, const Axis& y) {
    std::string path;
    double last = NAN;
    for (const Curve::Point& point : curve.points) {
        const bool repeats = curve.steps && point.y == last && &point != &curve.points.back();
        if (repeats) continue;
        if (curve.steps && !std::isnan(last)) path += "H" + pixels(x(point.x));
        if (!std::isnan(point.y))
            path += fmt::format("{}{:.1f} {:.1f}", std::isnan(last) ? 'M' : 'L', x(point.x),
                                y(point.y));
        last = point.y;
    }
    return path;
}

void draw(xml::Element svg, const Panel& panel, double top, Axis x) {
    Axis y{.from = top + panel_height - 30, .to = top + 26};
    if (panel.from_zero) y.include(0);
    for (const Curve& curve : panel.curves) {
        for (const Curve::Point& point : curve.points) y.include(point.y);
    }
    add_text(svg, {left, top + 14}, panel.title, {{"font-weight", "bold"}});
    for (const double tick : y.ticks(4, true)) {
        add_path(svg, fmt::format("M{} {:.1f}H{}", left, y(tick), right), "#ddd", 1);
        add_text(svg, {left - 8, y(tick) + 4}, fmt::format("{:.4g}", tick),
                 {{"text-anchor", "end"}});
    }
    for (const double tick : x.ticks(12, false))
        add_text(svg, {x(tick), y.from + 17}, fmt::format("{:.6g} s", tick),
                 {{"text-anchor", "middle"}});
    constexpr double legend_step = 90;
    double legend = right - legend_step * static_cast<double>(panel.curves.size());
    for (std::size_t index = 0; index < panel.curves.size(); ++index) {
        const char* colour = colours[index % colours.size()];
        add_path(svg, path_of(panel.curves[index], x, y), colour, 1.6);
        legend += legend_step;
        if (panel.curves.size() > 1)
            add_text(svg, {legend, top + 14}, panel.curves[index].name,
                     {{"text-anchor", "end"}, {"fill", colour}});
    }
}

}  // namespace

void write_chart(const std::string& path, const std::string& title,
                 const std::vector<Panel>& panels) {
    Axis x{.from = left, .to = right};
    for (const Panel& panel : panels) {
        for (const Curve& curve : panel.curves) {
            for (const Curve::Point& point : curve.points) x.include(point.x);
        }
    }
    const double height = heading_height + panel_height * static_cast<double>(panels.size());
    const auto document = xml::Document::with_root("svg");
    xml::Element svg = document.root();
    set(svg, {{"xmlns", "http://www.w3.org/2000/svg"},
              {"width", pixels(width)},
              {"height", pixels(height)},
              {"font-family", "sans-serif"},
              {"font-size", "12"}});
    set(svg.append("rect"),
        {{"width", pixels(width)}, {"height", pixels(height)}, {"fill", "white"}});
    add_text(svg, {left, 22}, title, {{"font-size", "16"}});
    for (std::size_t index = 0; index < panels.size(); ++index)
        draw(svg, panels[index], heading_height + panel_height * static_cast<double>(index), x);

    std::ofstream file(path);
    file << document.to_string() << std::flush;
    if (!file) throw Error("cannot write {}: {}", path, std::strerror(errno));
}

}  // namespace tutti::app
