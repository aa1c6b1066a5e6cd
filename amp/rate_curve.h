#pragma once

#include <vector>

#include "base/time.h"

namespace tutti::amp {

/// A stretch of film played at another rate.
struct Section {
    MediaTime start;
    MediaTime end;
    double rate = 1;
};

/// The playback rate as a function of position: 1, except in its sections.
struct RateCurve {
    std::vector<Section> sections;  // in order, not overlapping

    double rate_at(MediaTime position) const;
    /// How much the rest of the curve gains on normal playback; negative if it falls back.
    Duration gain_after(MediaTime position) const;
};

}  // namespace tutti::amp
