#pragma once

namespace tutti::dash::host::live {

/// Decides which share of their full bit rate the pictures get, from how busy the uplink is. It
/// gives way quickly, for a short uplink stalls everyone, and comes back slowly.
class RateRule {
public:
    /// Below this, a smaller rung looks better than a starved one.
    static constexpr double least_share = 0.25;

    /// `busy` is the part of the last second or two in which there was more to send. Returns the
    /// share from now on.
    double report(double busy);

private:
    double share_ = 1;
    int short_reports_ = 0;  // in a row, and since the last cut
    int calm_reports_ = 0;   // in a row
};

}  // namespace tutti::dash::host::live
