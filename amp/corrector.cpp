#include "amp/corrector.h"

#include <algorithm>

namespace tutti::amp {

bool Corrector::update(WallTime now, MediaTime position, Duration gap) {
    if (state_ == State::gliding) glide(position, gap);
    return state_ == State::holding && hold(now, gap);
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
    *this = Corrector(tuning_);
}

bool Corrector::hold(WallTime now, Duration gap) {
    if (abs(gap) < tuning_.plan_from) {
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
    const bool trimming = abs(gap) > (trim_ == 1 ? tuning_.trim_from : tuning_.trim_until);
    const double wanted = to_seconds(gap) / to_seconds(tuning_.trim_time);
    trim_ = trimming ? 1 + std::clamp(wanted, -tuning_.most_trim, tuning_.most_trim) : 1;
    return false;
}

void Corrector::glide(MediaTime position, Duration gap) {
    const Duration expected = left_over_ + curve_.gain_after(position);
    const Duration tolerance =
        std::min(tuning_.replan_from, std::max(tuning_.plan_from, abs(planned_gap_) / 2));
    if (position >= curve_.sections.back().end || abs(gap - expected) > tolerance) reset();
}

}  // namespace tutti::amp
