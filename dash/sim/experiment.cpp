#include "dash/sim/experiment.h"

#include <random>

#include "base/error.h"
#include "dash/sim/link.h"

namespace tutti::dash::sim {

std::vector<Session> conduct(const Experiment& experiment, const Trace& trace,
                             std::stop_token stop) {
    constexpr double slowest_link = 0.02;  // of the lowest level
    constexpr Duration latest_arrival = 60s;
    const double lowest = experiment.setup.content.ladder.bandwidth(0);
    if (trace.mean() < slowest_link * lowest) {
        throw Error(
            "a mean of {:.2g} Mbit/s is too slow for a film of at least {:.3g} Mbit/s; --mean "
            "scales a trace",
            trace.mean() / 1e6, lowest / 1e6);
    }
    std::mt19937 random(experiment.seed);
    std::uniform_real_distribution<double> share;
    const bool paired = experiment.scenario == Scenario::two_clients;
    const int runs = trace.is_constant() && !paired ? 1 : experiment.runs;
    std::vector<Session> sessions;
    for (int run = 0; run < runs; ++run) {
        Link link{.trace = trace, .cross_traffic = experiment.scenario == Scenario::cross_traffic};
        if (run > 0) link.entry = scaled(trace.length(), share(random));
        if (paired) link.arrivals.push_back(scaled(latest_arrival, share(random)));
        std::ranges::move(simulate(experiment.setup, link, run == 0, stop),
                          std::back_inserter(sessions));
    }
    return sessions;
}

std::vector<double> constant_limits(const Experiment& experiment) {
    constexpr double most_steps = 12;
    const abr::Ladder& ladder = experiment.setup.content.ladder;
    const double top = ladder.bandwidth(ladder.top());
    const double step = std::max(ladder.bandwidth(0), top / most_steps);
    const double flows = experiment.scenario == Scenario::cross_traffic ? 2 : 1;
    std::vector<double> limits;
    for (int count = 1; (count - 1) * step < top; ++count) limits.push_back(flows * count * step);
    return limits;
}

}  // namespace tutti::dash::sim
