#include "amp/rate_curve.h"

#include <algorithm>

namespace tutti::amp {

double RateCurve::rate_at(MediaTime position) const {
    const auto section = std::ranges::upper_bound(sections, position, {}, &Section::end);
    return section != sections.end() && section->start <= position ? section->rate : 1;
}

Duration RateCurve::gain_after(MediaTime position) const {
    Duration gain{};
    for (const Section& section : sections) {
        const Duration left = section.end - std::clamp(position, section.start, section.end);
        gain += scaled(left, 1 - 1 / section.rate);
    }
    return gain;
}

}  // namespace tutti::amp
