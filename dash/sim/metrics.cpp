#include "dash/sim/metrics.h"

#include <algorithm>
#include <utility>

namespace tutti::dash::sim {

Metrics measure(const Content& content, std::span<const Session> sessions) {
    const abr::Ladder& ladder = content.ladder;
    const double seconds = to_seconds(content.length());
    const auto segments = static_cast<double>(content.sizes.size());
    const double top = ladder.bandwidth(ladder.top());
    const double weight = 1 / static_cast<double>(sessions.size());
    Metrics sum{.time_on_level = std::vector<double>(ladder.levels.size())};
    int switches = 0;
    for (const Session& session : sessions) {
        double rates = 0;
        double changes = 0;
        int previous = session.levels.front();
        for (const int level : session.levels) {
            sum.time_on_level[static_cast<std::size_t>(level)] += weight / segments;
            sum.switch_size += std::abs(level - previous);
            rates += ladder.bandwidth(level);
            changes += std::abs(ladder.bandwidth(level) -
                                ladder.bandwidth(std::exchange(previous, level)));
        }
        switches += session.quality.switches();
        sum.mean_quality += weight * session.quality.mean_level();
        sum.mbit_per_s += weight * rates / segments / 1e6;
        sum.stalls += weight * session.stalls;
        sum.stall_s += weight * to_seconds(session.stalled);
        sum.start_delay_s += weight * to_seconds(session.start_delay);
        sum.utilisation += weight * session.downloaded / session.offered;
        sum.wasted += weight * std::max(0.0, std::round(session.downloaded - session.played)) /
                      (top / 8 * seconds);
        sum.mean_memory_mb += weight * session.mean_memory / 1e6;
        sum.peak_memory_mb = std::max(sum.peak_memory_mb, session.peak_memory / 1e6);
        sum.qoe += weight * (rates - changes - top * to_seconds(session.stalled)) / segments / 1e6;
    }
    sum.switches_per_minute = weight * switches * 60 / seconds;
    sum.switch_size /= std::max(1, switches);
    return sum;
}

Unfairness unfairness(const Content& content, std::span<const Session> sessions) {
    const double weight = 2 / static_cast<double>(sessions.size());
    Unfairness sum;
    for (; sessions.size() >= 2; sessions = sessions.subspan(2)) {
        const Metrics first = measure(content, sessions.first(1));
        const Metrics second = measure(content, sessions.subspan(1, 1));
        sum.quality += weight * std::abs(first.mean_quality - second.mean_quality);
        sum.switches_per_minute +=
            weight * std::abs(first.switches_per_minute - second.switches_per_minute);
    }
    return sum;
}

}  // namespace tutti::dash::sim
