#include "dash/host/live/rate_rule.h"

#include <algorithm>

namespace tutti::dash::host::live {
namespace {

constexpr double short_from = 0.9;
/// A joiner fills its buffer in one burst, and a cut takes a segment to reach the uplink.
constexpr int reports_to_cut = 2;
constexpr double cut = 0.7;

/// Far enough below `short_from` that the raises under way do not reach it.
constexpr double calm_until = 0.65;
constexpr int reports_to_raise = 5;
constexpr double raise = 1.08;

}  // namespace

double RateRule::report(double busy) {
    short_reports_ = busy >= short_from ? short_reports_ + 1 : 0;
    calm_reports_ = busy <= calm_until ? std::min(calm_reports_ + 1, reports_to_raise) : 0;
    if (short_reports_ == reports_to_cut) {
        short_reports_ = 0;
        share_ = std::max(least_share, share_ * cut);
    } else if (calm_reports_ == reports_to_raise) {
        share_ = std::min(1.0, share_ * raise);
    }
    return share_;
}

}  // namespace tutti::dash::host::live
