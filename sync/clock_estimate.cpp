#include "sync/clock_estimate.h"

#include <algorithm>

namespace tutti::sync {
namespace {

constexpr Duration bucket = 4s;
constexpr std::size_t buckets = 24;
/// With fewer, a fitted slope is mostly noise.
constexpr std::size_t buckets_for_drift = 5;
/// Quartz stays well within this.
constexpr double most_drift = 300e-6;
/// How fast a sample loses worth: the drift that may be unaccounted for.
constexpr double ageing = 50e-6;
/// Beyond the samples' own error, a disagreement this large means that one machine slept.
constexpr Duration step = 20ms;

}  // namespace

void ClockEstimate::add(const RoundTrip& trip) {
    const Duration delay =
        std::max<Duration>(0s, (trip.returned - trip.sent) - (trip.answered - trip.arrived));
    const Sample sample{trip.returned, trip.returned - delay / 2 - trip.answered, delay};
    if (samples_ > 0 && abs(sample.origin - origin_) > (delay + round_trip_) / 2 + step) *this = {};
    ++samples_;

    if (best_.empty() || sample.taken - bucket_began_ > bucket) {
        bucket_began_ = sample.taken;
        best_.push_back(sample);
        if (best_.size() > buckets) best_.pop_front();
    } else if (delay <= best_.back().delay) {
        best_.back() = sample;
    }

    const Sample chosen = std::ranges::min(best_, {}, [&](const Sample& each) {
        return each.delay / 2 + scaled(sample.taken - each.taken, ageing);
    });
    origin_ = chosen.origin + scaled(sample.taken - chosen.taken, drift());
    round_trip_ = chosen.delay;
}

/// The least-squares slope of the origin over time, with slow round trips counting little.
double ClockEstimate::drift() const {
    if (best_.size() < buckets_for_drift) return 0;
    const Duration quickest = std::ranges::min(best_, {}, &Sample::delay).delay;
    double weights = 0, x_sum = 0, y_sum = 0, xx_sum = 0, xy_sum = 0;
    for (const Sample& sample : best_) {
        const double weight = std::pow(to_seconds(sample.delay - quickest + 1ms), -2);
        const double x = to_seconds(sample.taken - best_.front().taken);
        const double y = to_seconds(sample.origin - best_.front().origin);
        weights += weight;
        x_sum += weight * x;
        y_sum += weight * y;
        xx_sum += weight * x * x;
        xy_sum += weight * x * y;
    }
    const double spread = weights * xx_sum - x_sum * x_sum;
    return spread > 0
               ? std::clamp((weights * xy_sum - x_sum * y_sum) / spread, -most_drift, most_drift)
               : 0;
}

}  // namespace tutti::sync
