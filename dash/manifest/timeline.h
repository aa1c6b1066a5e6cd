#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "base/time.h"

namespace tutti::dash {

/// Time in a representation's own timescale.
using Ticks = std::int64_t;

/// Both round to nearest, and saturate far beyond any real time rather than overflow.
Duration to_duration(Ticks ticks, std::int64_t timescale);
Ticks to_ticks(Duration span, std::int64_t timescale);

/// The times of a representation's segments, kept as runs of equal length. A run of millions of
/// segments costs what a run of one does, and a look-up is a binary search over the runs.
class Timeline {
public:
    static constexpr std::int64_t unbounded = std::numeric_limits<std::int64_t>::max();

    struct Entry {
        std::int64_t index = 0;  // from 0
        Ticks start = 0;
        Ticks duration = 0;
        std::optional<std::int64_t> number;  // if the timeline states it
        std::int64_t parts = 1;              // the partial segments that it comes in

        bool operator==(const Entry&) const = default;
    };

    /// Adds `count` segments, by default where the last run ends. An unbounded run lasts until the
    /// start of the next one. Throws Error for times that no timeline can have.
    void append(std::optional<Ticks> start, Ticks duration, std::int64_t count,
                std::optional<std::int64_t> number = {}, std::int64_t parts = 1);

    /// The segment that holds `time` or, in a gap, the next one. Of two that overlap, the earlier.
    std::optional<Entry> find(Ticks time) const;

    /// Where the last segment ends; none if the timeline is empty or unbounded.
    std::optional<Ticks> end() const;
    Ticks longest() const { return longest_; }

private:
    struct Run {
        Entry first;
        std::int64_t count = 0;
        Ticks end = 0;
    };

    std::vector<Run> runs_;
    Ticks longest_ = 0;
    bool open_ = false;  // the last run is unbounded
};

}  // namespace tutti::dash
