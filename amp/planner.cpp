#include "amp/planner.h"

#include <algorithm>

#include "amp/methods/methods.h"

namespace tutti::amp {
namespace {

/// Less than this is not worth a change of tempo while more of the gap is waiting.
constexpr Duration least_part = 20ms;

double rate_limit(Duration gap, const Limits& limits) {
    return gap > 0s ? limits.fastest : limits.slowest;
}

/// To gain ξ at rate μ takes ξ / (μ − 1), and covers μ times that of film.
Duration least_time(Duration gain, const Limits& limits) {
    return scaled(gain, 1 / (rate_limit(gain, limits) - 1));
}

Duration time_allowed(Duration gain, const Limits& limits) {
    return std::max(limits.deadline, least_time(gain, limits) + ramp_length);
}

/// A buffer that is already below its floor must not shrink.
Duration spare_buffer(const Supply& supply, const Limits& limits) {
    return std::clamp<Duration>(supply.buffer - limits.buffer_floor, 0s, 24h);
}

}  // namespace

Duration affordable_gain(const Supply& supply, Duration time, const Limits& limits) {
    if (supply.buffer == Duration::max()) return supply.headroom;
    const Duration inflow = scaled(time, std::min(supply.refill, 1e3) - 1);
    return std::clamp<Duration>(spare_buffer(supply, limits) + inflow, 0s, supply.headroom);
}

Duration closable_part(const Situation& situation, const Limits& limits) {
    if (situation.gap <= 0s) return situation.gap;
    // A smaller part has less time to refill in, or to drain, so both must hold.
    const Duration most =
        std::min(affordable_gain(situation.supply, limits.deadline, limits),
                 affordable_gain(situation.supply, time_allowed(situation.gap, limits), limits));
    return most < std::min(least_part, situation.gap) ? 0s : std::min(situation.gap, most);
}

Duration plan_horizon(const Situation& situation, const Limits& limits) {
    const Duration part = closable_part(situation, limits);
    const Duration left =
        std::min(situation.film_end, situation.position + 24h) - situation.position;
    return std::max(std::min(time_allowed(part, limits) + part, left),
                    least_time(part, limits) + part + ramp_length);
}

Task task_of(const Situation& situation, const Limits& limits, Duration ramp) {
    const Duration part = closable_part(situation, limits);
    Task task{situation.position + ramp / 2, to_seconds(plan_horizon(situation, limits) - ramp),
              to_seconds(part), rate_limit(part, limits)};
    // What the buffer cannot spare has to flow in first, which sets an earliest finish.
    const Supply& supply = situation.supply;
    const double lacking = to_seconds(part - spare_buffer(supply, limits));
    if (lacking > 0 && supply.refill > 1) {
        const double wait =
            std::clamp(lacking / (supply.refill - 1) - to_seconds(least_time(part, limits)), 0.0,
                       std::max(0.0, task.length - task.shortest()));
        task.start += from_seconds(wait);
        task.length -= wait;
    }
    task.length = std::max(task.length, task.shortest());
    return task;
}

RateCurve plan(Method method, const Situation& situation, const Features& features,
               const Limits& limits) {
    if (method == Method::jump || closable_part(situation, limits) == 0s) return {};
    RateCurve curve{.ramp = method == Method::dynamic ? ramp_length : 0s};
    const Task task = task_of(situation, limits, curve.ramp);
    const Layout layout = method == Method::dynamic   ? dynamic_layout(task, features)
                          : method == Method::paper   ? paper_layout(task, features)
                          : method == Method::qoecamp ? qoecamp_layout(task, features)
                                                      : Layout{{0, task.shortest()}};
    const double rate = task.rate_over(length_of(layout));
    for (const auto [from, to] : layout)
        curve.sections.push_back(
            {task.start + from_seconds(from), task.start + from_seconds(to), rate});
    return curve;
}

}  // namespace tutti::amp
