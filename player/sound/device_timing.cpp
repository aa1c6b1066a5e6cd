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
/// Seconds that the loop takes to follow, for each second of noise, and the bounds on that.
constexpr double slowness = 4000;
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

    burst_ *= std::exp(-elapsed / slowest);
    learn_noise(origin, elapsed < buffer / 2);
    if (origin - floor_ > underrun_buffers * buffer + burst_ + step()) restart_at(origin);
    follow(origin, elapsed);
    unreviewed_ += elapsed;
    if (unreviewed_ >= 1) {
        // A whole second above the floor is a small underrun, or a pace that is yet to be learnt.
        if (lowest_ > step()) restart_at(floor_ + lowest_);
        lowest_ = INFINITY;
        unreviewed_ = 0;
    }
    return *first_ + played + from_seconds(estimate_);
}

void DeviceTiming::follow(double origin, double elapsed) {
    floor_ = std::min(floor_ + (std::max(0.0, drift_) + leak) * elapsed, origin);
    lowest_ = std::min(lowest_, origin - floor_);
    estimate_ += drift_ * elapsed;
    age_ += elapsed;
    const double error = floor_ - estimate_;
    if (error < -step() || age_ < quickest) {
        estimate_ = floor_;
        return;
    }
    const double time = std::clamp(slowness * noise_, quickest, slowest);
    estimate_ += error * std::min(1.0, elapsed / std::min(time, age_ / 2));
    if (age_ > settling + time)
        drift_ = std::clamp(drift_ + error * elapsed / std::pow(std::max(2 * time, 4.0), 2),
                            -most_drift, most_drift);
}

/// Bluetooth takes many buffers at once, of which the first only seems late. Noise is told by falls
/// alone, since an underrun is a rise.
void DeviceTiming::learn_noise(double origin, bool in_burst) {
    constexpr int memory = 64;
    if (in_burst) {
        burst_ = std::max(burst_, burst_first_ - origin);
    } else {
        bursts_ = std::min(bursts_ + 1, memory);
        noise_ +=
            (std::max(0.0, std::exchange(burst_last_, previous_) - previous_) - noise_) / bursts_;
        burst_first_ = origin;
    }
    previous_ = origin;
}

void DeviceTiming::restart_at(double origin) {
    floor_ = estimate_ = origin;
    age_ = 0;
}

double DeviceTiming::step() const {
    return 1.5e-3 + 7 * noise_;
}

}  // namespace tutti::player
