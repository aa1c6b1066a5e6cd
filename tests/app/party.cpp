#include "tests/app/party.h"

#include <algorithm>

#include "amp/planner.h"

namespace tutti::test {

using player::Phase;

Guest::Guest(Network::Node& own) : node(own) {
    node.play = [this](WallTime now) {
        if (!node.peer.state() || !open(now)) return;
        advance(now);
        const Duration wake_up = tend_sound(now);
        obey(now);
        node.peer.handle_playback({node.peer.followed()->revision, now,
                                   follower.activity(player.phase), player.position, player.latency,
                                   buffer, item, player.phase == Phase::ended, wake_up});
    };
}

bool Guest::open(WallTime now) {
    const sync::ItemId wanted = node.peer.followed()->film.item();
    if (wanted == item) return true;
    if (!opened_) opened_ = now + open_time;
    if (now < *opened_) return false;
    if (!can_open) {
        if (!node.peer.seat().has_failed(*node.peer.state())) node.peer.handle_failure(wanted);
        return false;
    }
    opened_.reset();
    item = wanted;
    follower = app::Follower();
    player = {.latency = player.latency};
    loaded_ = WallTime::max();
    end_ = MediaTime{1min};
    node.peer.handle_film(item, {1min, item}, {});
    return true;
}

void Guest::advance(WallTime now) {
    const WallTime from = std::max(std::exchange(last_, now), start_);
    if (player.phase == Phase::loading && cues > 0 && now >= loaded_ && !starved)
        player.phase = Phase::ready;
    if (player.phase == Phase::loading || player.phase == Phase::ready || now < start_) return;
    player.phase = starved ? Phase::stalled : Phase::playing;
    if (starved) return;

    const player::Tempo tempo = follower.tempo();
    player.rate = tempo.rate_at(player.position);
    most_bend = std::max(most_bend, std::abs(player.rate / tempo.speed.at(player.position) - 1));
    player.position = std::min(stop_, player.position + scaled(now - from, player.rate * crystal));
    if (player.position == stop_) player.phase = Phase::ready;
    if (player.position >= end_) {
        player.position = end_;
        player.phase = Phase::ended;
    }
}

Duration Guest::tend_sound(WallTime now) {
    if (!device_open_time) return 0s;
    const bool is_still = player.phase == Phase::ready && node.peer.followed()->paused;
    const auto advice = sound_rest_.step(now, is_still, node.peer.others() == 0);
    has_device_open = advice.needs_device;
    if (!has_device_open) device_ready_ = now + *device_open_time;
    return advice.wake_up;
}

void Guest::obey(WallTime now) {
    const bool is_alone = node.peer.others() == 0 || node.peer.is_out();
    const auto orders = follower.step(now, *node.peer.followed(), is_alone, player, {});
    if (orders.plan) {
        follower.adopt(plan(amp::Method::dynamic, {player.position, follower.gap()}, {}, {}));
        ++plans;
    }
    if (orders.stop) stop_ = *orders.stop;
    if (orders.start) {
        start_ = std::max(*orders.start, std::max(now, device_ready_) + player.latency);
        stop_ = forever;
        player.phase = Phase::starting;
    }
    if (orders.cue) {
        player.phase = Phase::loading;
        player.position = *orders.cue;
        loaded_ = now + load_time;
        ++cues;
    }
}

Guest& Party::invite(const sync::PeerOptions& options) {
    Guest& guest = guests.emplace_back(join(options));
    run(2s);
    return guest;
}

Duration Party::skew() const {
    const auto [last, first] = std::ranges::minmax_element(
        guests, {}, [](const Guest& guest) { return guest.player.position; });
    return first->player.position - last->player.position;
}

}  // namespace tutti::test
