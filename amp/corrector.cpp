#include "amp/corrector.h"

#include <algorithm>

namespace tutti::amp {

bool Corrector::update(WallTime now, MediaTime position, Duration gap, const Supply& supply,
                       double speed) {
    // In a fast room, the same error in real time is more film.
    const double haste = std::max(1.0, speed);
    if (state_ == State::gliding && !is_on_course(position, gap, supply, haste)) {
        curve_.wind_down(position + scaled(tuning_.rendered_ahead, haste));
        state_ = State::winding_down;
    }
    const bool follows_curve = state_ == State::gliding || state_ == State::winding_down;
    if (follows_curve && (curve_.sections.empty() || position >= curve_.end())) reset();
    return state_ == State::holding && hold(now, gap, supply, haste);
}

void Corrector::adopt(RateCurve curve) {
    if (state_ != State::awaiting_plan) return;
    if (curve.sections.empty()) {
        state_ = State::holding;
        plan_due_ = asked_at_ + tuning_.retry;
        return;
    }
    state_ = State::gliding;
    curve_ = std::move(curve);
    left_over_ = planned_gap_ - curve_.gain_after(MediaTime::min());
}

void Corrector::reset() {
    *this = Corrector(limits_, tuning_);
}

bool Corrector::hold(WallTime now, Duration gap, const Supply& supply, double haste) {
    if (abs(gap) < scaled(tuning_.plan_from, haste)) {
        plan_due_.reset();
    } else if (!plan_due_) {
        plan_due_ = now + tuning_.settle;
    } else if (now >= *plan_due_) {
        reset();
        state_ = State::awaiting_plan;
        asked_at_ = now;
        planned_gap_ = gap;
        return true;
    }
    // Over a large gap, even the trim would drain the buffer.
    const bool is_affordable =
        gap < tuning_.plan_from || affordable_gain(supply, 1s, limits_) >= tuning_.plan_from;
    const bool trimming =
        is_affordable && abs(gap) > (trim_ == 1 ? tuning_.trim_from : tuning_.trim_until);
    const double wanted = to_seconds(gap) / to_seconds(tuning_.trim_time);
    trim_ = trimming ? 1 + std::clamp(wanted, -tuning_.most_trim, tuning_.most_trim) : 1;
    return false;
}

bool Corrector::is_on_course(MediaTime position, Duration gap, const Supply& supply,
                             double haste) const {
    const Duration to_gain = curve_.gain_after(position);
    const Duration tolerance =
        std::min(tuning_.replan_from, std::max(tuning_.plan_from, abs(planned_gap_) / 2));
    const Duration time_left = std::max<Duration>(0s, curve_.end() - position - to_gain);
    const Duration lacking = to_gain - affordable_gain(supply, time_left, limits_);
    // A buffer grows by whole segments, so only at its floor does a small lack mean anything.
    const bool is_at_floor = supply.buffer < limits_.buffer_floor + 2 * tuning_.rendered_ahead;
    const Duration slack = is_at_floor ? 1ms : tuning_.supply_slack;
    return abs(gap - left_over_ - to_gain) <= scaled(tolerance, haste) && lacking <= slack;
}

}  // namespace tutti::amp
