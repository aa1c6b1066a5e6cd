#include "amp/features.h"

#include <algorithm>

namespace tutti::amp {
namespace {

std::vector<double> padded(std::vector<double> values, std::size_t count) {
    values.resize(count);
    return values;
}

}  // namespace

std::vector<double> Series::sampled(MediaTime start, Duration step, std::size_t count) const {
    std::vector<double> values;
    auto point = points.begin();
    for (MediaTime time = start;
         values.size() < count && !points.empty() && time <= points.back().time; time += step) {
        while (std::next(point) != points.end() && std::next(point)->time <= time) ++point;
        values.push_back(point->value);
    }
    return values;
}

Integral::Integral(const std::vector<double>& values) : sums_{0} {
    for (const double value : values) sums_.push_back(sums_.back() + value * to_seconds(step));
}

Integral::Integral(const Series& series, MediaTime start, Duration length)
    : Integral(padded(series.sampled(start, step, steps_in(length)), steps_in(length))) {}

double Integral::up_to(double seconds) const {
    const double place =
        std::clamp(seconds / to_seconds(step), 0.0, static_cast<double>(sums_.size() - 1));
    const auto index = std::min(static_cast<std::size_t>(place), sums_.size() - 2);
    return sums_[index] + (sums_[index + 1] - sums_[index]) * (place - static_cast<double>(index));
}

}  // namespace tutti::amp
