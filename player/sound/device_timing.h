#pragma once

#include <array>
#include <optional>

#include "player/sound/format.h"

namespace tutti::player {

/// Tells from the times of a sound device's callbacks when each buffer was really asked for.
///
/// A callback is often late and never early, while the device consumes at a steady pace. So the
/// least late ones, against the count of samples, show the true schedule. A phase-locked loop
/// follows that floor and learns the device's pace, the more slowly the noisier the device is.
class DeviceTiming {
public:
    explicit DeviceTiming(SoundFormat format) : format_(format) {}

    /// Returns `now` without the scheduler's jitter.
    WallTime on_callback(WallTime now, std::int64_t frames);

private:
    void follow(double origin, double elapsed);
    void end_burst(double elapsed);
    void restart_at(double origin);
    /// The lowest of this many bursts is hardly ever farther from the floor by chance.
    double chance(int bursts) const;

    SoundFormat format_;
    std::int64_t consumed_ = 0;
    std::optional<WallTime> first_;
    WallTime last_;

    // In seconds. An origin is when the first sample was due, if a callback was punctual.
    double floor_ = 0;
    double estimate_ = 0;
    double drift_ = 0;
    double age_ = 0;          // of the estimate
    double previous_ = 0;     // origin
    double burst_first_ = 0;  // the first origin of this burst of callbacks
    double burst_last_ = 0;   // and the last of the one before
    /// How far origins fall within a burst, at most, and from one to the next, on average.
    double burst_ = 0;
    double noise_ = 0;
    int bursts_ = 0;
    double interval_ = 0;  // between bursts

    /// A rise of the floor shows in a short watch if it is large, and in a long one if it is small.
    struct Watch {
        int length = 0;
        int seen = 0;
        double lowest = INFINITY;  // above the floor
    };
    std::array<Watch, 3> watches_{{{12}, {32}, {96}}};
};

}  // namespace tutti::player
