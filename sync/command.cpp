#include "sync/command.h"

#include <algorithm>

namespace tutti::sync {
namespace {

class Change {
public:
    Change(const RoomState& state, const Steering& steering) : state_(state), steering_(steering) {}

    RoomState operator()(Pause) const {
        if (state_.paused) return state_;
        RoomState next = revised(steering_.leads.pause);
        next.paused = true;
        return next;
    }

    RoomState operator()(Resume) const {
        if (!state_.paused) return state_;
        RoomState next = revised(steering_.leads.resume);
        // The pause may itself still lie ahead.
        next.at = std::max(next.at, state_.at + steering_.leads.resume);
        next.paused = false;
        return next;
    }

    RoomState operator()(TogglePause) const {
        return state_.paused ? (*this)(Resume{}) : (*this)(Pause{});
    }

    RoomState operator()(SeekTo seek) const {
        RoomState next = revised(state_.paused ? 0s : steering_.leads.seek);
        next.position = bounded(seek.position);
        return next;
    }

    RoomState operator()(SeekBy seek) const {
        return (*this)(SeekTo{position_at(steering_.now) + seek.distance});
    }

    RoomState operator()(SetSpeed change) const {
        const double speed =
            std::round(std::clamp(change.speed, slowest_speed, fastest_speed) * 1000) / 1000;
        if (speed == state_.speed) return state_;
        RoomState next = revised(steering_.leads.pause);
        next.at = std::max(next.at, state_.at);
        next.speed = speed;
        return next;
    }

    RoomState operator()(ScaleSpeed change) const {
        return (*this)(SetSpeed{state_.speed * change.factor});
    }

    RoomState operator()(SetWaiting choice) const {
        if (choice.waits == state_.waits) return state_;
        RoomState next = revised(steering_.leads.pause);
        next.at = std::max(next.at, state_.at);
        next.waits = choice.waits;
        return next;
    }

    /// The room stops where it is, so nobody is rewound, and the author skips what it has missed.
    RoomState operator()(Hold) const {
        RoomState next = revised(0s);
        next.at += steering_.leads.hold;
        next.holding = true;
        return next;
    }

    RoomState operator()(TurnTo turn) const {
        RoomState next = revised(steering_.leads.seek);
        next.film = Film::of_item(turn.item);
        next.position = {};
        next.paused = false;
        return next;
    }

    RoomState operator()(AskIfReady) const {
        if (state_.prelude == Prelude::ready_check) return state_;
        RoomState next = revised(steering_.leads.pause);
        next.paused = true;
        next.prelude = Prelude::ready_check;
        return next;
    }

    RoomState operator()(CountDown) const {
        if (!state_.paused) return state_;
        RoomState next = revised(0s);
        next.at = std::max(next.at, steering_.now + steering_.leads.countdown);
        next.paused = false;
        next.prelude = Prelude::countdown;
        return next;
    }

    RoomState operator()(CallOff) const {
        if (state_.prelude != Prelude::ready_check && !state_.is_counting_down(steering_.now))
            return state_;
        RoomState next = revised(steering_.leads.pause);
        next.paused = true;
        return next;
    }

private:
    RoomState revised(Duration lead) const {
        RoomState next = state_;
        next.revision = {state_.revision.counter + 1, steering_.author};
        next.at = steering_.now + steering_.notice + lead;
        next.position = position_at(next.at);
        next.shortfall = 0s;
        next.holding = false;
        next.prelude = Prelude::none;
        return next;
    }

    /// A seek that has not begun counts as done, so that quick key presses add up.
    MediaTime position_at(WallTime time) const {
        return bounded(state_.position_at(std::max(time, state_.at)));
    }
    MediaTime bounded(MediaTime position) const {
        return std::clamp(position, steering_.first, steering_.last);
    }

    const RoomState& state_;
    const Steering& steering_;
};

}  // namespace

RoomState apply(const RoomState& state, const Command& command, const Steering& steering) {
    return std::visit(Change(state, steering), command);
}

}  // namespace tutti::sync
