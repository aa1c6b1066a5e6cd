#include "dash/abr/throughput.h"

namespace tutti::dash::abr {

void ThroughputEstimate::add(const Measurement& download) {
    const double measured = download.bits_per_second();
    estimate_ = estimate_ > 0 ? std::lerp(estimate_, measured, newest_weight) : measured;
}

void FadingAverage::add(const Measurement& download) {
    const double kept = std::exp2(-to_seconds(download.elapsed) / to_seconds(half_life_));
    sum_ = std::lerp(download.bits_per_second(), sum_, kept);
    weight_ = std::lerp(1.0, weight_, kept);
}

}  // namespace tutti::dash::abr
