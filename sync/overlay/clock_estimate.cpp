#include "sync/overlay/clock_estimate.h"

#include <algorithm>

namespace tutti::sync {
namespace {

constexpr Duration bucket = 4s;
constexpr std::size_t most_buckets = 24;
/// What quartz usually differs by, and stays well within.
constexpr double usual_drift = 100e-6;
constexpr double most_drift = 300e-6;
/// How fast a bound loses worth: the drift that may be unaccounted for.
constexpr double ageing = 50e-6;
/// Bounds that contradict each other by this much mean that one machine slept.
constexpr Duration step = 20ms;

}  // namespace

bool ClockEstimate::add(const RoundTrip& trip) {
    Bounds bounds{trip.returned, trip.sent - trip.arrived, trip.returned - trip.answered};
    if (bounds.width() < -step)
        bounds.earliest = bounds.latest - round_trip_;  // we slept on the way
    const bool leapt = samples_ > 0 && bounds.latest + step < tightest_.earliest;
    if (leapt || (samples_ > 0 && bounds.earliest - step > tightest_.latest)) *this = {};

    // A process that hung says little about the link.
    const Duration delay = std::max<Duration>(0s, bounds.width());
    round_trip_ += samples_ == 0
                       ? delay
                       : (std::min<Duration>(delay, 2 * round_trip_ + 20ms) - round_trip_) /
                             std::min(samples_ + 1, 8);
    samples_ = std::min(samples_ + 1, 1'000'000);

    if (buckets_.empty() || bounds.taken - buckets_.back().taken > bucket)
        buckets_.push_back(bounds);
    if (buckets_.size() > most_buckets) buckets_.pop_front();
    buckets_.back().earliest = std::max(buckets_.back().earliest, bounds.earliest);
    buckets_.back().latest = std::min(buckets_.back().latest, bounds.latest);
    estimate(bounds.taken);
    return leapt;
}

void ClockEstimate::estimate(WallTime now) {
    const double slope = drift();
    const auto aged = [now](const Bounds& bounds, double rate) {
        return scaled(std::max<Duration>(0s, now - bounds.taken - bucket / 2), rate);
    };
    const Bounds low = std::ranges::max(buckets_, {}, [&](const Bounds& each) {
        return each.earliest + aged(each, slope - ageing);
    });
    const Bounds high = std::ranges::min(
        buckets_, {}, [&](const Bounds& each) { return each.latest + aged(each, slope + ageing); });
    tightest_ = {now, low.earliest + aged(low, slope), high.latest + aged(high, slope)};
}

/// The least-squares slope of the origin over time. Wide bounds count little, and while the samples
/// say little it stays near zero.
double ClockEstimate::drift() const {
    const Duration narrowest = std::ranges::min(buckets_, {}, &Bounds::width).width();
    const Duration least_error = 300us + std::max<Duration>(0s, round_trip_ - narrowest) / 8;
    double weights = 0, x_sum = 0, y_sum = 0, xx_sum = 0, xy_sum = 0;
    for (const Bounds& bounds : buckets_) {
        const double weight =
            std::pow(to_seconds((bounds.width() - narrowest) / 2 + least_error), -2);
        const double x = to_seconds(bounds.taken - buckets_.front().taken);
        const double y = to_seconds(bounds.middle() - buckets_.front().middle());
        weights += weight;
        x_sum += weight * x;
        y_sum += weight * y;
        xx_sum += weight * x * x;
        xy_sum += weight * x * y;
    }
    const double spread = xx_sum - x_sum * x_sum / weights + std::pow(usual_drift, -2);
    return std::clamp((xy_sum - x_sum * y_sum / weights) / spread, -most_drift, most_drift);
}

}  // namespace tutti::sync
