#pragma once

#include <optional>

#include "amp/planner.h"

namespace tutti::amp {

struct CorrectorTuning {
    /// The trim starts above the first gap and stops below the second, so noise cannot toggle it.
    Duration trim_from = 2ms;
    Duration trim_until = 300us;
    /// Half a percent is a twelfth of a semitone, which nobody hears.
    double most_trim = 0.005;
    /// The trim aims to close the gap in this time.
    Duration trim_time = 500ms;
    /// About a frame. A larger gap would take the trim too long, and gets a plan.
    Duration plan_from = 40ms;
    /// A gap must last this long before it is planned for, so that it has its final size.
    Duration settle = 200ms;
    /// A plan is dropped when the gap differs from what it expects by this much.
    Duration replan_from = 150ms;
    /// Or when the buffer and the link lack this much of what it still has to gain.
    Duration supply_slack = 500ms;
    /// Sound is on its way to the ears up to this far ahead, and its tempo can no longer change.
    Duration rendered_ahead = 150ms;
    /// The wait before asking again, when the buffer allowed no plan.
    Duration retry = 1s;
    /// At the rate limits a larger gap would take over 20 s to close.
    Duration jump_from = 5s;
};

/// Decides what to do about the gap to the reference: trim, follow a plan, or jump.
class Corrector {
public:
    explicit Corrector(Limits limits = {}, CorrectorTuning tuning = {})
        : limits_(limits), tuning_(tuning) {}

    /// Call it regularly during playback. A positive gap means behind. It returns true, once, when
    /// it wants a plan, which is to be handed to adopt().
    bool update(WallTime now, MediaTime position, Duration gap, const Supply& supply,
                double speed = 1);
    /// Ignored unless a plan is awaited.
    void adopt(RateCurve curve);
    /// Forgets the plan and the trim, as after a seek.
    void reset();

    /// Only a jump will do.
    bool is_beyond_reach(Duration gap) const { return abs(gap) > tuning_.jump_from; }
    const RateCurve& curve() const { return curve_; }
    /// A factor near 1, on top of the curve.
    double trim() const { return trim_; }

private:
    enum class State { holding, awaiting_plan, gliding, winding_down };

    bool hold(WallTime now, Duration gap, const Supply& supply, double haste);
    bool is_on_course(MediaTime position, Duration gap, const Supply& supply, double haste) const;

    Limits limits_;
    CorrectorTuning tuning_;
    State state_ = State::holding;
    RateCurve curve_;
    double trim_ = 1;
    std::optional<WallTime> plan_due_;
    WallTime asked_at_;
    Duration planned_gap_{};  // when the plan was asked for
    Duration left_over_{};    // the part of it that the plan leaves for the next one
};

}  // namespace tutti::amp
