#include "sync/agreement/coarse.h"

#include <algorithm>

namespace tutti::sync {

std::optional<MediaTime> coarse_position(std::span<const Sighting> sightings,
                                         CoarseStrategy strategy) {
    if (sightings.empty()) return std::nullopt;
    const Standing best = std::ranges::max(sightings, {}, &Sighting::standing).standing;
    if (best == Standing::none) return std::nullopt;

    std::optional<MediaTime> result;
    double total_weight = 0;
    for (const auto& [standing, position, round_trip] : sightings) {
        if (standing != best) continue;
        const MediaTime so_far = result.value_or(position);
        if (strategy == CoarseStrategy::minimum) {
            result = std::min(so_far, position);
        } else if (strategy == CoarseStrategy::maximum) {
            result = std::max(so_far, position);
        } else {
            const double weight = strategy == CoarseStrategy::average
                                      ? 1
                                      : 1 / to_seconds(std::max<Duration>(round_trip, 1ms));
            total_weight += weight;
            result = so_far + scaled(position - so_far, weight / total_weight);
        }
    }
    return result;
}

}  // namespace tutti::sync
