#pragma once

#include <vector>

#include "base/time.h"

namespace tutti::amp {

/// A stretch of film played at another rate.
struct Section {
    MediaTime start;
    MediaTime end;
    double rate = 1;

    /// On normal playback; negative if it falls back.
    Duration gain() const { return scaled(end - start, 1 - 1 / rate); }
};

/// The playback rate as a function of position: 1, except in its sections.
struct RateCurve {
    std::vector<Section> sections;  // in order, not overlapping
    /// Each edge is spread over this much film, half before and half after. The curve then gains
    /// exactly what its sections would, and never exceeds their rates.
    Duration ramp{};

    double rate_at(MediaTime position) const;
    /// How much the rest of the sections gain.
    Duration gain_after(MediaTime position) const;
    /// Where the rate is back to 1 for good. There must be sections.
    MediaTime end() const { return sections.back().end + ramp / 2; }
    /// Leaves the curve as it is up to `position`, and ramps out from there.
    void wind_down(MediaTime position);
};

}  // namespace tutti::amp
