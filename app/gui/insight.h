#pragma once

#include <deque>

#include "app/gui/scene.h"

namespace tutti::app::gui {

/// Plots of the last minute, and the coming plan over the film's loudness and motion.
class Insight {
public:
    /// Call it regularly, also while the plots are hidden.
    void record(WallTime now, const Snapshot& snapshot);
    void draw(Ui& ui, Rect area, const Scene& scene) const;

private:
    struct Sample {
        float buffer_s = 0;
        float mbit_per_s = 0;
        float height = 0;
        float gap_ms = 0;
    };

    void draw_history(Ui& ui, Rect area, std::string_view title, float Sample::*measure,
                      const std::string& value, float least_range) const;

    std::deque<Sample> samples_;
    WallTime next_;
};

}  // namespace tutti::app::gui
