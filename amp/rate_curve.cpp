#include "amp/rate_curve.h"

#include <algorithm>

namespace tutti::amp {

// What is averaged is the gain for each second of film, so that the total stays the same.
double RateCurve::rate_at(MediaTime position) const {
    const Duration width = std::max<Duration>(ramp, 1ns);
    const MediaTime from = position - ramp / 2;
    double gain = 0;
    for (auto section = std::ranges::upper_bound(sections, from, {}, &Section::end);
         section != sections.end() && section->start < from + width; ++section) {
        const Duration overlap =
            std::min(section->end, from + width) - std::max(section->start, from);
        if (overlap == width) return section->rate;
        gain += (1 - 1 / section->rate) * to_seconds(overlap) / to_seconds(width);
    }
    return 1 / (1 - gain);
}

Duration RateCurve::gain_after(MediaTime position) const {
    Duration gain{};
    for (const Section& section : sections)
        gain += Section{std::clamp(position, section.start, section.end), section.end, section.rate}
                    .gain();
    return gain;
}

void RateCurve::wind_down(MediaTime position) {
    const MediaTime last = position + ramp / 2;
    std::erase_if(sections, [last](const Section& section) { return section.start >= last; });
    if (!sections.empty()) sections.back().end = std::min(sections.back().end, last);
}

}  // namespace tutti::amp
