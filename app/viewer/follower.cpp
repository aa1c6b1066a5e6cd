#include "app/viewer/follower.h"

#include <algorithm>

namespace tutti::app {

using player::Phase;

Follower::Orders Follower::step(WallTime now, const sync::RoomState& room, bool alone,
                                const player::Status& player, const amp::Supply& supply) {
    const Moment moment{now, room, alone, player};
    const bool first = !previous_;
    const bool displaced = is_displaced(room);
    previous_ = room;
    gap_ = 0s;
    if (player.phase == Phase::loading) load_time_ = now - cued_at_;
    if (displaced || player.phase != Phase::playing) {
        speed_ = {.after = room.speed};
    } else if (room.speed != speed_.after) {
        speed_ = {speed_.at(player.position), room.position, room.speed};
    }

    if (room.paused) return first ? cue(now, room.position) : hold(moment);
    const bool in_place = !first && player.position == room.position && !stop_ &&
                          player.phase != Phase::playing && player.phase != Phase::stalled;
    if (displaced && in_place && player.phase == Phase::starting) return {.start = room.at};
    if (displaced && !in_place)
        return alone || room.at > now ? cue(now, room.position) : chase(moment, tuning_.least_lead);
    if (player.phase == Phase::ready) return launch(moment);
    if ((player.phase == Phase::playing || player.phase == Phase::stalled) && !stop_)
        return keep_up(moment, supply);
    return {};
}

sync::Activity Follower::activity(Phase phase) const {
    if (phase == Phase::playing) return stop_ ? sync::Activity::idle : sync::Activity::playing;
    if (chasing_ || phase == Phase::ended) return sync::Activity::idle;
    if (phase == Phase::stalled) return sync::Activity::stalled;
    return phase == Phase::loading ? sync::Activity::loading : sync::Activity::waiting;
}

bool Follower::is_displaced(const sync::RoomState& room) const {
    if (!previous_) return true;
    if (room.is_version_of(*previous_)) return false;
    // A start that was ordered for the old instant must be ordered anew, however little it moved.
    if (room.revision.deferrals > 0) return true;
    return abs(previous_->position_at(std::max(room.at, previous_->at)) - room.position) >
           tuning_.continuity;
}

Follower::Orders Follower::hold(const Moment& moment) {
    const auto& [now, room, alone, player] = moment;
    const Duration ahead = room.position - player.position;
    if (player.phase == Phase::playing) {
        if (stop_ == room.position) return {};
        const Duration reach =
            scaled(std::max<Duration>(0s, room.at - now) + tuning_.run_out, room.speed);
        if (ahead < 0s || ahead > reach) return cue(now, room.position);
        corrector_.reset();
        stop_ = room.position;
        return {.stop = stop_};
    }
    const bool still = player.phase != Phase::starting && player.phase != Phase::stalled;
    return still && abs(ahead) < 100us ? Orders{} : cue(now, room.position);
}

Follower::Orders Follower::launch(const Moment& moment) {
    const auto& [now, room, alone, player] = moment;
    const WallTime due = alone && !room.is_counting_down(now) ? now : room.time_of(player.position);
    const Duration notice = due - (now + player.latency);
    if (!alone && notice < -(chasing_ ? tuning_.late_start : tuning_.late_news))
        return chase(moment, std::max(scaled(load_time_, tuning_.lead_margin) + player.latency,
                                      chasing_ ? 2 * lead_ : 0s));
    if (notice > tuning_.most_lead) return chase(moment, tuning_.least_lead);
    if (notice > tuning_.start_notice) return {};
    stop_.reset();
    return {.start = due};
}

Follower::Orders Follower::keep_up(const Moment& moment, const amp::Supply& supply) {
    const auto& [now, room, alone, player] = moment;
    chasing_ = false;
    if (alone || now < room.at) {
        corrector_.reset();
        return {};
    }
    gap_ = room.position_at(now) - player.position;
    if (corrector_.is_beyond_reach(gap_)) return jump(moment);
    if (player.phase == Phase::stalled) {
        corrector_.reset();
        return {};
    }
    if (!corrector_.update(now, player.position, gap_, supply, room.speed)) return {};
    return method_ == amp::Method::jump ? jump(moment) : Orders{.plan = true};
}

/// A viewer who is a little ahead pauses, and so sees nothing twice.
Follower::Orders Follower::jump(const Moment& moment) {
    ++jumps_;
    if (gap_ > 0s || corrector_.is_beyond_reach(gap_)) return chase(moment, tuning_.least_lead);
    corrector_.reset();
    stop_ =
        moment.player.position + scaled(moment.player.latency + tuning_.run_out, moment.room.speed);
    return {.stop = stop_};
}

Follower::Orders Follower::chase(const Moment& moment, Duration lead) {
    lead_ = std::clamp(lead, tuning_.least_lead, tuning_.most_lead);
    Orders orders = cue(moment.now, moment.room.position_at(moment.now + lead_));
    chasing_ = true;
    return orders;
}

Follower::Orders Follower::cue(WallTime now, MediaTime position) {
    corrector_.reset();
    stop_.reset();
    cued_at_ = now;
    chasing_ = false;
    return {.cue = position};
}

}  // namespace tutti::app
