#pragma once

#include <array>
#include <span>
#include <string_view>

#include "base/time.h"
#include "dash/abr/ladder.h"

namespace tutti::dash::sim {

/// A film, reduced to the sizes of its segments.
struct Content {
    abr::Ladder ladder;
    Duration segment{};
    std::vector<std::vector<int>> sizes;  // bytes by segment and level, with all layers below

    Duration length() const { return segment * std::ssize(sizes); }
    int size(MediaTime time, int level) const {
        return sizes[static_cast<std::size_t>(time.time_since_epoch() / segment)]
                    [static_cast<std::size_t>(level)];
    }
};

/// Tears of Steel as Sieber 2013 encoded it (Table 4.1), in bit/s.
inline constexpr std::array thesis_ladder{294e3, 949e3, 2671e3};
inline constexpr Duration thesis_length = 734s;

/// Sizes with these mean rates, which vary by scene as much as the thesis's did. Always the same.
Content generated_content(std::span<const double> rates, Duration segment, Duration length);

/// From a table with a row of bytes for each segment. Throws Error, which names the line.
Content parse_content(std::string_view bytes, Duration segment);

}  // namespace tutti::dash::sim
