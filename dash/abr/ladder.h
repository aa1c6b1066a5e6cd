#pragma once

#include <vector>

namespace tutti::dash::abr {

struct Level {
    double bandwidth = 0;  // bit/s, with all layers below
    int width = 0;
    int height = 0;

    bool operator==(const Level&) const = default;
};

/// The qualities on offer, rising: independent rungs, or layers that each improve those below.
struct Ladder {
    std::vector<Level> levels;
    bool layered = false;

    int top() const { return static_cast<int>(levels.size()) - 1; }
    double bandwidth(int level) const { return levels[static_cast<std::size_t>(level)].bandwidth; }
    /// Without the layers below.
    double own_bandwidth(int layer) const;
    /// The highest level that `budget`, in bit/s, pays for, or the lowest if none.
    int afforded(double budget) const;
    /// The lowest level that fills a window without being enlarged. The top, if sizes are unknown.
    int filling(int width, int height) const;
    /// The level most like one of another ladder: by height, and then by bit rate.
    int closest(const Level& wanted) const;
};

}  // namespace tutti::dash::abr
