#include <algorithm>

#include "dash/abr/policy.h"

namespace tutti::dash::abr {
namespace {

/// BOLA-O (Spiteri, Urgaonkar and Sitaraman): the level with the best utility per bit, given the
/// buffer. The two parameters are derived as in dash.js, from the buffer levels at which the lowest
/// and the highest rung win.
class Bola final : public Policy {
public:
    Choice choose(const Situation& now) override {
        const int by_rate = now.ladder.afforded(now.throughput - now.side_rate);
        const double high = to_seconds(std::min(highest_at, now.capacity - now.segment));
        const double low = std::min(to_seconds(lowest_at), high / 3);
        const auto utility = [&now](int level) {
            return std::log(std::max(1.0, now.ladder.bandwidth(level)) /
                            std::max(1.0, now.ladder.bandwidth(0)));
        };
        // An empty buffer says nothing about the link, so it begins by throughput.
        starting_ = (starting_ || now.slots.empty()) && to_seconds(now.buffer) < low;
        if (starting_ || low <= 0 || utility(now.ladder.top()) <= 0)
            return Extend{now.ladder.afforded(start_margin * now.throughput - now.side_rate)};

        const double gamma_p = utility(now.ladder.top()) / (high / low - 1);
        const double v = low / gamma_p;
        const auto score = [&](int level) {
            return (v * (utility(level) + 1 + gamma_p) - to_seconds(now.buffer)) /
                   std::max(1.0, now.ladder.bandwidth(level));
        };
        int best = 0;
        for (int level = 1; level <= now.ladder.top(); ++level) {
            if (score(level) >= score(best)) best = level;
        }
        // Against oscillation, it never climbs past what the link carries.
        return Extend{std::min(best, std::max(by_rate, now.current))};
    }

private:
    static constexpr Duration lowest_at = 10s;
    static constexpr Duration highest_at = 60s;
    static constexpr double start_margin = 0.9;

    bool starting_ = true;
};

}  // namespace

std::unique_ptr<Policy> bola_policy() {
    return std::make_unique<Bola>();
}

}  // namespace tutti::dash::abr
