#pragma once

#include "dash/abr/measurement.h"

namespace tutti::dash::abr {

/// The exponential average of the measured throughput (Rainer 2015, equation 3.7).
class ThroughputEstimate {
public:
    /// The first measurement, that of the manifest's download, is taken as it is.
    void add(const Measurement& download);

    double bits_per_second() const { return estimate_; }

private:
    static constexpr double newest_weight = 0.65;

    double estimate_ = 0;
};

/// An average over time rather than over downloads, so a slow one counts for as long as it lasted.
class FadingAverage {
public:
    explicit FadingAverage(Duration half_life) : half_life_(half_life) {}

    void add(const Measurement& download);

    void forget() { sum_ = weight_ = 0; }

    double bits_per_second_or(double otherwise) const {
        return weight_ > 0 ? sum_ / weight_ : otherwise;
    }

private:
    Duration half_life_;
    double sum_ = 0;
    double weight_ = 0;
};

}  // namespace tutti::dash::abr
