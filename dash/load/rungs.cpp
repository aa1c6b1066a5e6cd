#include "dash/load/rungs.h"

#include <algorithm>

namespace tutti::dash {

abr::Ladder ladder_of(std::span<const Representation* const> rungs) {
    abr::Ladder ladder{.layered = !rungs.back()->depends_on.empty()};
    double below = 0;
    for (const Representation* rung : rungs) {
        auto bandwidth = static_cast<double>(rung->bandwidth);
        // @bandwidth should include the lower layers, and cannot if it is no more than theirs.
        if (ladder.layered && bandwidth <= below) bandwidth += below;
        const double width = std::clamp(rung->pixel_aspect, 0.1, 10.0) * rung->width;
        ladder.levels.push_back({bandwidth, static_cast<int>(width), rung->height});
        below = bandwidth;
    }
    return ladder;
}

}  // namespace tutti::dash
