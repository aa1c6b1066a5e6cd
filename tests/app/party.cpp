#include "tests/app/party.h"

#include <algorithm>

#include "amp/planner.h"

namespace tutti::test {

using player::Phase;

Guest::Guest(Network::Node& own) : node(own) {
    node.play = [this](WallTime now) {
        if (!node.peer.state()) return;
        advance(now);
        obey(now);
        node.peer.handle_playback({node.peer.state()->revision, now,
                                   follower.activity(player.phase), player.position, player.latency,
                                   buffer});
    };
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
}

void Guest::obey(WallTime now) {
    const auto orders = follower.step(now, *node.peer.state(), node.peer.others() == 0, player, {});
    if (orders.plan) {
        follower.adopt(plan(amp::Method::dynamic, {player.position, follower.gap()}, {}, {}));
        ++plans;
    }
    if (orders.stop) stop_ = *orders.stop;
    if (orders.start) {
        start_ = std::max(*orders.start, now + player.latency);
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
