#pragma once

#include <optional>
#include <vector>

#include "dash/media/segment.h"

namespace tutti::dash::abr {

/// The levels of the segments that went to the decoder.
class QualityLog {
public:
    void add(const Segment& segment);

    /// From one segment to the next of the same period. A seek is none.
    int switches() const { return switches_; }
    /// Weighted by time, with 0 for the lowest.
    double mean_level() const;

private:
    struct Previous {
        MediaTime end;
        int level = 0;
    };

    std::optional<Previous> previous_;
    std::vector<Duration> time_on_level_;
    int switches_ = 0;
};

}  // namespace tutti::dash::abr
