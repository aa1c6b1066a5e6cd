#include "app/viewer/planning.h"

#include <algorithm>

#include "player/decode/lookahead.h"

namespace tutti::app {
namespace {

/// A room may sit right at the last position, which is itself an estimate with a margin.
constexpr Duration edge_slack = 100ms;
constexpr Duration measuring_time = 400ms;
/// Playback goes on meanwhile, and sound is rendered ahead, so no section can start sooner.
constexpr Duration lead = measuring_time + 200ms;

}  // namespace

void Planning::request(MediaTime position, Duration gap, double speed) {
    const dash::StreamStatus stream = stream_.status();
    const MediaTime first = position + scaled(lead, speed);
    const bool complete = stream.buffered_until() == forever;
    const dash::Extent extent = stream_.extent(WallClock::now());
    const amp::Situation situation{
        .position = first,
        .gap = gap,
        .buffer = complete ? 0s : stream.buffered_until() - position,
        .buffer_complete = complete,
        .refill = stream.throughput / (std::max(1.0, stream.bandwidth) * speed),
        .headroom = extent.live ? std::max<Duration>(0s, extent.last - position) + edge_slack
                                : Duration::max()};
    std::packaged_task<amp::RateCurve(std::stop_token)> task([this,
                                                              situation](std::stop_token stop) {
        const MediaTime last = situation.position + amp::plan_horizon(situation, limits_);
        return amp::plan(
            situation, player::look_ahead(stream_, situation.position, last, measuring_time, stop),
            limits_);
    });
    result_ = task.get_future();
    thread_ = std::jthread(std::move(task));
}

std::optional<amp::RateCurve> Planning::poll() {
    if (!result_.valid() || result_.wait_for(0s) != std::future_status::ready) return std::nullopt;
    return result_.get();
}

}  // namespace tutti::app
