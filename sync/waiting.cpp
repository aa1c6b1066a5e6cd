#include "sync/waiting.h"

#include <algorithm>

#include <fmt/format.h>

namespace tutti::sync {
namespace {

/// That is 6 s for a start or a seek, and 24 s for a hold.
constexpr int most_deferrals = 24;
constexpr Duration start_step = 250ms;
constexpr Duration hold_step = 1s;
/// A hold lasts until the viewer has this much, or the next stall would follow at once.
constexpr Duration hold_buffer = 10s;

/// A viewer keeps stalling after this many within the span, or after one this long.
constexpr std::size_t many_stalls = 3;
constexpr Duration stall_memory = 60s;
constexpr Duration long_stall = 4s;

}  // namespace

void Waiting::observe(const RoomState& state, const Playback& playback, PeerId self) {
    const WallTime now = playback.time;
    const bool refills =
        state.holding && state.revision.author == self && playback.buffer < hold_buffer;
    is_loading_ =
        !state.paused && now < state.at && (playback.activity == Activity::loading || refills);

    if (playback.activity != Activity::stalled) return stalled_since_.reset();
    if (!stalled_since_) {
        stalled_since_ = stalls_.emplace_back(now);
        if (stalls_.size() > many_stalls) stalls_.pop_front();
    }
    if ((stalls_.size() == many_stalls && now - stalls_.front() < stall_memory) ||
        now - *stalled_since_ >= long_stall)
        struggling_until_ = now + stall_memory;
}

bool Waiting::needs_hold(WallTime now, const RoomState& state) const {
    return state.waits && !state.paused && now > state.at && stalled_since_ && keeps_stalling(now);
}

std::optional<RoomState> Waiting::deferred(WallTime now, const RoomState& state, Duration notice,
                                           bool others_load) const {
    // A hold has time to spare for a message that is lost.
    const Duration margin = state.holding ? hold_step / 2 : 0s;
    const bool is_wanted = (is_loading_ || others_load) && !state.paused && now < state.at;
    if (!is_wanted || now + notice + margin < state.at ||
        state.revision.deferrals >= most_deferrals)
        return std::nullopt;
    RoomState next = state;
    ++next.revision.deferrals;
    next.at += state.holding ? hold_step : start_step;
    return next;
}

std::vector<std::string> Waiting::awaited(WallTime now, const RoomState& state,
                                          Neighbours neighbours) const {
    std::vector<std::string> names;
    // A single step is over before anyone could read of it.
    if (state.paused || now >= state.at || state.revision.deferrals < (state.holding ? 1 : 2))
        return names;
    for (const Neighbour* neighbour : neighbours) {
        if (neighbour->condition.loading) names.push_back(neighbour->name);
    }
    if (is_loading_) names.emplace_back("you");
    return names;
}

std::vector<std::string> Waiting::poll_notices(WallTime now, const RoomState& state,
                                               Neighbours neighbours) {
    std::vector<std::string> notices;
    if (const auto names = awaited(now, state, neighbours);
        !names.empty() && told_of_revision_ != state.revision.counter) {
        told_of_revision_ = state.revision.counter;
        notices.push_back(fmt::format("the room is waiting for {}", fmt::join(names, " and ")));
    }
    std::vector<PeerId> stalling;
    for (const Neighbour* neighbour : neighbours) {
        if (!neighbour->condition.keeps_stalling) continue;
        stalling.push_back(neighbour->id);
        if (!state.waits && std::ranges::count(told_of_stalling_, neighbour->id) == 0)
            notices.push_back(
                fmt::format("{} keeps stalling; the room goes on, and the key w makes it wait",
                            neighbour->name));
    }
    told_of_stalling_ = std::move(stalling);
    return notices;
}

}  // namespace tutti::sync
