#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "sync/agreement/tally.h"

namespace tutti::sync {

/// How a joiner turns its neighbours' positions into its own (Rainer 2015, section 3.3.1).
enum class CoarseStrategy {
    minimum,
    maximum,
    average,
    weighted_average,  // a near neighbour weighs more, because its clock is better known
};

inline constexpr std::array<std::string_view, 4> coarse_strategy_names{"minimum", "maximum",
                                                                       "average", "weighted"};

struct Sighting {
    Standing standing = Standing::none;
    MediaTime position;  // all at the same instant
    Duration round_trip{};
};

/// Uses only the sightings of the best standing. None if nobody has any.
std::optional<MediaTime> coarse_position(std::span<const Sighting> sightings,
                                         CoarseStrategy strategy);

}  // namespace tutti::sync
