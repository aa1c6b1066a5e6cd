#include "app/viewer/planning.h"

#include <algorithm>

#include "player/decode/lookahead.h"

namespace tutti::app {
namespace {

/// A room may sit right at the last position, which is itself an estimate with a margin.
constexpr Duration edge_slack = 100ms;
constexpr Duration measuring_time = 400ms;
/// Sound is rendered ahead, so no section can start sooner after the plan is made.
constexpr Duration rendering_time = 200ms;

}  // namespace

amp::Supply Planning::supply(MediaTime position, double speed) const {
    const dash::StreamStatus stream = stream_.status();
    const dash::Extent extent = stream_.extent(WallClock::now());
    const bool complete = stream.buffered_until() >= stream_.manifest()->end();
    return {.buffer = complete ? Duration::max() : stream.buffered_until() - position,
            .refill = stream.throughput / (std::max(1.0, stream.bandwidth) * speed),
            .headroom = extent.live ? std::max<Duration>(0s, extent.last - position) + edge_slack
                                    : Duration::max()};
}

void Planning::request(MediaTime position, Duration gap, double speed) {
    const Duration lead = rendering_time + (needs_features(method_) ? measuring_time : 0s);
    const amp::Situation situation{position + scaled(lead, speed), gap, supply(position, speed),
                                   stream_.manifest()->end()};
    // The planner counts time in seconds of film at the room's speed.
    amp::Limits limits = limits_;
    limits.deadline = scaled(std::max<Duration>(0s, limits.deadline - lead), speed);
    std::packaged_task<amp::RateCurve(std::stop_token)> task(
        [this, situation, limits](std::stop_token stop) {
            if (!needs_features(method_) || closable_part(situation, limits) == 0s)
                return plan(method_, situation, {}, limits);
            const MediaTime from = situation.position;
            const MediaTime to = from + plan_horizon(situation, limits) + abs(situation.gap);
            const player::Footage footage{from, to, stream_.peek(dash::Kind::audio, from, to),
                                          stream_.peek(dash::Kind::video, from, to)};
            return plan(method_, situation,
                        look_ahead(footage, WallClock::now() + measuring_time, stop), limits);
        });
    result_ = task.get_future();
    thread_ = std::jthread(std::move(task));
}

std::optional<amp::RateCurve> Planning::poll() {
    if (!result_.valid() || result_.wait_for(0s) != std::future_status::ready) return std::nullopt;
    return result_.get();
}

}  // namespace tutti::app
