#pragma once

#include <string>
#include <vector>

namespace tutti::app {

struct Curve {
    struct Point {
        double x = 0;
        double y = 0;  // NaN leaves a gap
    };

    std::string name;
    std::vector<Point> points;
    /// Each value holds until the next point.
    bool steps = true;
};

struct Panel {
    std::string title;
    std::vector<Curve> curves;
    bool from_zero = true;
};

/// Writes an SVG of panels above each other, which share an axis of seconds. Throws Error.
void write_chart(const std::string& path, const std::string& title,
                 const std::vector<Panel>& panels);

}  // namespace tutti::app
