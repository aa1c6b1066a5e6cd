#include "player/sound/device_timing.h"

#include <algorithm>
#include <utility>

namespace tutti::player {
namespace {

/// The floor rises at this pace beyond the known drift, until a callback pushes it down again.
constexpr double leak = 150e-6;
constexpr double most_drift = 1e-3;
/// A younger estimate is still settling, which is no drift.
constexpr double settling = 10;
/// A callback later than this many buffers means that the device ran dry and lost its schedule.
constexpr int underrun_buffers = 3;
/// Seconds that the loop takes to follow, for each second of noise and of time between bursts, and
/// the bounds on that.
constexpr double slowness = 20'000;
constexpr double quickest = 0.5;
constexpr double slowest = 40;

}  // namespace

WallTime DeviceTiming::on_callback(WallTime now, std::int64_t frames) {
    if (!first_) first_ = last_ = now;
    const Duration played = format_.duration_of(consumed_);
    const double origin = to_seconds(now - *first_ - played);
    const double buffer = to_seconds(format_.duration_of(frames));
    const double elapsed = to_seconds(now - std::exchange(last_, now));
    consumed_ += frames;

    // Bluetooth takes many buffers at once, of which the first only seems late.
    burst_ *= std::exp(-elapsed / slowest);
    if (elapsed < buffer / 2) {
        burst_ = std::max(burst_, burst_first_ - origin);
    } else {
        end_burst(elapsed);
        burst_first_ = origin;
    }
    previous_ = origin;
    if (origin - floor_ > underrun_buffers * buffer + burst_ + chance(1)) restart_at(origin);
    follow(origin, elapsed);
    return *first_ + played + from_seconds(estimate_);
}

void DeviceTiming::follow(double origin, double elapsed) {
    floor_ = std::min(floor_ + (std::max(0.0, drift_) + leak) * elapsed, origin);
    estimate_ += drift_ * elapsed;
    age_ += elapsed;
    const double error = floor_ - estimate_;
    if (error < -chance(watches_.back().length) || age_ < quickest) {
        estimate_ = floor_;
        return;
    }
    const double time = std::clamp(slowness * noise_ * interval_, quickest, slowest);
    estimate_ += error * std::min(1.0, elapsed / std::min(time, age_ / 2));
    if (age_ > settling + time)
        drift_ = std::clamp(drift_ + error * elapsed / std::pow(std::max(2 * time, 4.0), 2),
                            -most_drift, most_drift);
}

/// Noise is told by falls alone, since an underrun is a rise.
void DeviceTiming::end_burst(double elapsed) {
    constexpr int memory = 64;
    bursts_ = std::min(bursts_ + 1, memory);
    noise_ += (std::max(0.0, std::exchange(burst_last_, previous_) - previous_) - noise_) / bursts_;
    interval_ += (std::min(elapsed, 1.0) - interval_) / bursts_;
    for (Watch& watch : watches_) {
        watch.lowest = std::min(watch.lowest, previous_ - floor_);
        if (++watch.seen < watch.length) continue;
        if (watch.lowest > chance(watch.length)) restart_at(floor_ + watch.lowest);
        watch = {watch.length};
    }
}

void DeviceTiming::restart_at(double origin) {
    floor_ = estimate_ = origin;
    age_ = 0;
    for (Watch& watch : watches_) watch = {watch.length};
}

/// If lateness is spread evenly, its range is six times the noise, and this errs once in a million.
double DeviceTiming::chance(int bursts) const {
    return 300e-6 + 7 * noise_ * (1 - std::exp(-14.0 / bursts));
}

}  // namespace tutti::player
