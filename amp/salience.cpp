#include "amp/salience.h"

#include <algorithm>
#include <numeric>

namespace tutti::amp {
namespace {

constexpr Duration step = 10ms;
/// Viewers mind a change of tempo more in the sound than in the picture (Rainer 2015, 4.3).
constexpr double sound_weight = 0.75;
constexpr double motion_weight = 0.23;
/// Even a black, silent passage is not free, so no plan is longer than it need be.
constexpr double base_weight = 0.02;

/// The series at each step, as a multiple of its mean. What it does not cover counts as average.
std::vector<double> normalised(const Series& series, MediaTime start, std::size_t steps) {
    std::vector<double> values(steps, 1.0);
    const auto& points = series.points;
    if (points.empty()) return values;

    std::size_t known = 0;
    auto point = points.begin();
    for (MediaTime time = start; known < steps && time <= points.back().time; time += step) {
        while (std::next(point) != points.end() && std::next(point)->time <= time) ++point;
        values[known++] = point->value;
    }
    const auto end = values.begin() + static_cast<std::ptrdiff_t>(known);
    const double sum = std::accumulate(values.begin(), end, 0.0);
    if (sum > 0) {
        std::for_each(values.begin(), end,
                      [&](double& value) { value *= static_cast<double>(known) / sum; });
    }
    return values;
}

}  // namespace

Salience::Salience(const Features& features, MediaTime start, Duration length) {
    const auto steps = static_cast<std::size_t>(length / step) + 1;
    const auto sound = normalised(features.sound, start, steps);
    const auto motion = normalised(features.motion, start, steps);
    prefix_sums_.push_back(0);
    for (std::size_t i = 0; i < steps; ++i) {
        const double value = base_weight + sound_weight * sound[i] + motion_weight * motion[i];
        prefix_sums_.push_back(prefix_sums_.back() + value * to_seconds(step));
    }
}

double Salience::integral(double from, double to) const {
    return up_to(to) - up_to(from);
}

double Salience::up_to(double seconds) const {
    const double place = std::max(0.0, seconds / to_seconds(step));
    const auto index = std::min(static_cast<std::size_t>(place), prefix_sums_.size() - 2);
    return std::lerp(prefix_sums_[index], prefix_sums_[index + 1],
                     place - static_cast<double>(index));
}

}  // namespace tutti::amp
