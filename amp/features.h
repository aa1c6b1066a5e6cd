#pragma once

#include <vector>

#include "base/time.h"

namespace tutti::amp {

/// One measure of the film over time. A value holds until the next one.
struct Series {
    struct Point {
        MediaTime time;
        double value = 0;
    };

    std::vector<Point> points;  // in order of time

    /// At even steps from `start`, for as many of `count` as it covers.
    std::vector<double> sampled(MediaTime start, Duration step, std::size_t count) const;
};

/// How much a change of tempo would show. Any series may be empty or end early.
struct Features {
    Series loudness;  // RMS, where full scale is 1
    Series motion;    // mean length of the motion vectors, in any unit
    Series tonality;  // 0 for noise, towards 1 for a voice or a held note
    Series spectral_energy;
};

/// The integral of a series from a start on, in constant time. It is continuous in both ends, which
/// the simplex search needs.
class Integral {
public:
    static constexpr Duration step = 10ms;

    /// One value for each step. There must be some.
    explicit Integral(const std::vector<double>& values);
    /// What the series does not cover counts as 0.
    Integral(const Series& series, MediaTime start, Duration length);

    /// Both are in seconds after the start. It is negative if they are the other way round.
    double between(double from, double to) const { return up_to(to) - up_to(from); }
    double total() const { return sums_.back(); }

    static std::size_t steps_in(Duration length) {
        return static_cast<std::size_t>(length / step) + 1;
    }

private:
    double up_to(double seconds) const;

    std::vector<double> sums_;
};

}  // namespace tutti::amp
