#pragma once

#include <optional>

#include "amp/corrector.h"
#include "player/status.h"
#include "sync/playback.h"

namespace tutti::app {

struct FollowerTuning {
    /// How far ahead of the room to cue, when nothing is known about the time to load.
    Duration least_lead = 350ms;
    Duration most_lead = 15s;
    /// After a miss, the lead is the last time to load times this, or twice the lead that missed.
    double lead_margin = 1.5;
    /// A start this late is left to the trim.
    Duration late_start = 15ms;
    /// News of a start may come late, as from behind a host's full uplink. One who is at the right
    /// frame then starts up to this late and catches up, rather than miss the opening.
    Duration late_news = 500ms;
    /// A start is fixed this long before it is due; until then the reference may still be refined.
    Duration start_notice = 200ms;
    /// A viewer up to this far behind plays on to the frame of a pause, rather than skip to it.
    Duration run_out = 150ms;
    /// A revision that moves the reference by less is no seek.
    Duration continuity = 100ms;
};

/// Decides what the player must do to be where the room is. Pure: it only returns orders.
class Follower {
public:
    struct Orders {
        std::optional<MediaTime> cue;
        std::optional<WallTime> start;
        std::optional<MediaTime> stop;
        /// An AMP plan is wanted, to be handed to adopt().
        bool plan = false;
    };

    explicit Follower(amp::Method method = amp::Method::dynamic, amp::Limits limits = {},
                      FollowerTuning tuning = {})
        : method_(method), tuning_(tuning), corrector_(limits) {}

    /// Call it every few milliseconds. A viewer who is `alone` has nobody to keep up with.
    Orders step(WallTime now, const sync::RoomState& room, bool alone, const player::Status& player,
                const amp::Supply& supply);
    void adopt(amp::RateCurve curve) { corrector_.adopt(std::move(curve)); }

    player::Tempo tempo() const { return {speed_, corrector_.trim(), corrector_.curve()}; }
    /// How the room should count a player in this phase.
    sync::Activity activity(player::Phase phase) const;
    /// Positive: behind the room.
    Duration gap() const { return gap_; }
    /// Gaps that were closed by skipping or pausing.
    int jumps() const { return jumps_; }

private:
    struct Moment {
        WallTime now;
        const sync::RoomState& room;
        bool alone;
        const player::Status& player;
    };

    bool is_displaced(const sync::RoomState& room) const;
    Orders hold(const Moment& moment);
    Orders launch(const Moment& moment);
    Orders keep_up(const Moment& moment, const amp::Supply& supply);
    Orders jump(const Moment& moment);
    Orders chase(const Moment& moment, Duration lead);
    Orders cue(WallTime now, MediaTime position);

    amp::Method method_;
    FollowerTuning tuning_;
    amp::Corrector corrector_;
    std::optional<sync::RoomState> previous_;
    std::optional<MediaTime> stop_;
    WallTime cued_at_;
    Duration load_time_{};
    Duration lead_{};       // of the last chase
    bool chasing_ = false;  // cued ahead of the room, to start when it passes
    player::Speed speed_;
    Duration gap_{};
    int jumps_ = 0;
};

}  // namespace tutti::app
