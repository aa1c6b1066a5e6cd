#include "dash/abr/ladder.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tutti::dash::abr {

double Ladder::own_bandwidth(int layer) const {
    return std::max(1.0, bandwidth(layer) - (layer > 0 ? bandwidth(layer - 1) : 0));
}

int Ladder::afforded(double budget) const {
    int level = 0;
    while (level < top() && bandwidth(level + 1) <= budget) ++level;
    return level;
}

int Ladder::filling(int width, int height) const {
    const auto first = std::ranges::find_if(levels, [=](const Level& level) {
        return width > 0 && height > 0 && (level.width >= width || level.height >= height);
    });
    if (first == levels.end()) return top();
    // More bits for the same size still show.
    const auto larger = std::find_if(
        first, levels.end(), [first](const Level& level) { return level.height > first->height; });
    return static_cast<int>(larger - levels.begin()) - 1;
}

int Ladder::closest(const Level& wanted) const {
    const auto best = std::ranges::min_element(levels, {}, [&wanted](const Level& level) {
        return std::pair{std::abs(level.height - wanted.height),
                         std::abs(level.bandwidth - wanted.bandwidth)};
    });
    return static_cast<int>(best - levels.begin());
}

}  // namespace tutti::dash::abr
