#pragma once

#include <vector>

#include "base/time.h"

namespace tutti::amp {

/// One measure of the film over time, in any unit. A value holds until the next one.
struct Series {
    struct Point {
        MediaTime time;
        double value = 0;
    };

    std::vector<Point> points;  // in order of time
};

/// How much a change of tempo would show. Either series may be empty or end early.
struct Features {
    Series sound;   // spectral energy
    Series motion;  // mean length of the motion vectors
};

}  // namespace tutti::amp
