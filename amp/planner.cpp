// To gain ξ seconds at rate μ takes w = ξ / (μ − 1) seconds and covers μ·w of film. A plan is
// therefore two numbers: μ, and the wait before it starts. Its cost is the salience of all the film
// that it covers, times |ln μ|. (The objective printed in Rainer 2015, 4.19 and 4.20, sees only the
// last ξ seconds of the section, and would rush through a loud scene that ends in a pause.)
//
// The rate limit, the deadline and the buffer floor bound both numbers. Mapping the feasible region
// onto the unit square leaves Nelder-Mead only box bounds, so every point that it tries is a valid
// plan. The cost has a dip at every quiet passage, hence the many starts.

#include "amp/planner.h"

#include <algorithm>
#include <array>
#include <limits>

#include <nlopt.h>

#include "amp/salience.h"
#include "base/handle.h"

namespace tutti::amp {
namespace {

/// Less than this is not worth a change of tempo while more of the gap is waiting.
constexpr Duration least_part = 20ms;

using Point = std::array<double, 2>;

/// What the buffer can spare, in seconds. One that is already below the floor must not shrink.
double spare_buffer(const Situation& situation, const Limits& limits) {
    if (situation.buffer_complete) return std::numeric_limits<double>::infinity();
    return std::max(0.0, to_seconds(situation.buffer - limits.buffer_floor));
}

/// The feasible plans for one part, as a unit square.
class Search {
public:
    Search(const Situation& situation, const Limits& limits, const Features& features,
           Duration part)
        : salience_(features, situation.position, plan_horizon(situation, limits)),
          gain_(to_seconds(part)),
          deadline_(to_seconds(limits.deadline)),
          // A link slower than the film drains the buffer with or without us; only our share
          // counts.
          surplus_(std::max(0.0, situation.refill - 1)) {
        shortest_ = gain_ / ((gain_ > 0 ? limits.fastest : limits.slowest) - 1);
        // The buffer ends up changed by (wait + w)·surplus − ξ, so it sets an earliest finish.
        const double shortfall = gain_ - spare_buffer(situation, limits);
        earliest_finish_ =
            shortfall > 0 && surplus_ > 0 ? std::min(deadline_, shortfall / surplus_) : 0;
    }

    struct Candidate {
        double wait, length, rate;  // seconds, seconds of film
    };

    Candidate at(const double* point) const {
        // Geometric, because a small gap has room for sections of very different lengths.
        const double longest = std::clamp(std::abs(gain_) / gentlest_change, shortest_,
                                          std::max(shortest_, deadline_));
        const double duration = shortest_ * std::pow(longest / shortest_, point[0]);
        const double wait = std::lerp(std::max(0.0, earliest_finish_ - duration),
                                      std::max(0.0, deadline_ - duration), point[1]);
        return {wait, duration + gain_, 1 + gain_ / duration};
    }

    double cost(const double* point) const {
        const auto [wait, length, rate] = at(point);
        const double exposure = salience_.integral(wait, wait + length) * std::abs(std::log(rate));
        return exposure / std::abs(gain_) + impatience * (wait + length) / deadline_;
    }

private:
    /// Stretching has its own artefacts, which a barely changed rate would only prolong.
    static constexpr double gentlest_change = 0.03;
    /// Of two passages about as good, the earlier: being out of step has a cost too.
    static constexpr double impatience = 0.1;

    Salience salience_;
    double gain_;
    double deadline_;
    double surplus_;
    double shortest_ = 0;
    double earliest_finish_ = 0;
};

Point minimise(Search& search) {
    constexpr int starts_along_wait = 16;
    const Handle<nlopt_opt_s, nlopt_destroy> optimiser(nlopt_create(NLOPT_LN_NELDERMEAD, 2));
    const auto objective = [](unsigned, const double* point, double*, void* data) {
        return static_cast<const Search*>(data)->cost(point);
    };
    nlopt_set_min_objective(optimiser.get(), objective, &search);
    nlopt_set_lower_bounds1(optimiser.get(), 0);
    nlopt_set_upper_bounds1(optimiser.get(), 1);
    nlopt_set_initial_step1(optimiser.get(), 1.0 / starts_along_wait);
    nlopt_set_xtol_abs1(optimiser.get(), 1e-3);
    nlopt_set_maxeval(optimiser.get(), 100);

    Point best{0, 0};
    double least = search.cost(best.data());
    for (const double length : {0.05, 0.4, 0.8}) {
        for (int start = 0; start < starts_along_wait; ++start) {
            Point point{length, (start + 0.5) / starts_along_wait};
            double cost = least;
            if (nlopt_optimize(optimiser.get(), point.data(), &cost) > 0 && cost < least) {
                least = cost;
                best = point;
            }
        }
    }
    return best;
}

}  // namespace

Duration closable_part(const Situation& situation, const Limits& limits) {
    if (situation.gap < 0s)
        return std::max(situation.gap, scaled(limits.deadline, limits.slowest - 1));
    const double deadline = to_seconds(limits.deadline);
    const double affordable =
        spare_buffer(situation, limits) + deadline * std::max(0.0, situation.refill - 1);
    const Duration most = std::min(
        situation.headroom, from_seconds(std::min(affordable, deadline * (limits.fastest - 1))));
    return most < std::min(least_part, situation.gap) ? 0s : std::min(situation.gap, most);
}

Duration plan_horizon(const Situation& situation, const Limits& limits) {
    return limits.deadline + closable_part(situation, limits);
}

RateCurve plan(const Situation& situation, const Features& features, const Limits& limits) {
    const Duration part = closable_part(situation, limits);
    if (part == 0s) return {};
    Search search(situation, limits, features, part);
    const auto [wait, length, rate] = search.at(minimise(search).data());
    const MediaTime start = situation.position + from_seconds(wait);
    return {{{start, start + from_seconds(length), rate}}};
}

}  // namespace tutti::amp
