// The half of Peer that changes the room: on the user's orders, and as a duty of all who may steer.

#include "base/error.h"
#include "sync/peer.h"

namespace tutti::sync {

void Peer::handle_command(WallTime now, const Command& command) {
    if (auto& detour = seat_.detour()) {
        if (std::holds_alternative<AskIfReady>(command)) throw Error("rejoin the room first");
        detour = apply(*detour, command, steering(now, *detour, true));
        return;
    }
    board_.require_leave_to_steer();
    if (!state_) return early_commands_.push_back(command);
    steer(now, command, overlay_.self());
    if (std::holds_alternative<AskIfReady>(command)) handle_ready(true);
}

void Peer::handle_undo(WallTime now) {
    if (is_out()) throw Error("rejoin the room first");
    if (!last_seek_) throw Error("there is no seek to undo");
    handle_command(now, SeekTo{last_seek_->from});
}

void Peer::handle_chat(WallTime now, const std::string& text) {
    if (!state_) return early_lines_.push_back(text);
    board_.say(age(now), name_of(overlay_.self()), text);
}

void Peer::handle_enqueue(WallTime now, const std::string& url, const std::string& title) {
    board_.enqueue(age(now), state_ ? state_->film.item() : 0,
                   {.added_by = name_of(overlay_.self()), .title = title, .url = url});
}

void Peer::handle_dequeue(ItemId item) {
    board_.require_leave_to_steer();
    if (waiting_item(item) == nullptr) throw Error("the queue has no such item");
    board_.dequeue(item);
}

void Peer::handle_play(WallTime now, std::optional<ItemId> item) {
    board_.require_leave_to_steer();
    if (is_out()) throw Error("rejoin the room first");
    const QueueItem* next = waiting_item(item);
    if (next == nullptr) throw Error("the queue {}", item ? "has no such item" : "is empty");
    turn_to(now, next->id);
}

void Peer::handle_ready(bool ready) {
    if (joined_state().prelude != Prelude::ready_check)
        throw Error("nobody is asking if you are ready");
    seat_.set_ready(*state_, ready);
    overlay_.tell_all();
}

void Peer::handle_restriction(bool on) {
    board_.restrict(on);
    if (state_) authority().issue_warrant(*state_);
}

void Peer::handle_appointment(PeerId who, bool on) {
    const Neighbour* neighbour = find_neighbour(overlay_.neighbours(), who);
    if (neighbour == nullptr) throw Error("there is no such friend in the room");
    board_.appoint(*neighbour, on);
    if (state_) authority().issue_warrant(*state_);
}

void Peer::handle_stepping_out(bool out) {
    if (out == is_out()) return;
    out ? seat_.step_out(joined_state()) : seat_.rejoin();
    reference_.restart(*state_, seat_.has_say(*state_));
    overlay_.tell_all();
}

void Peer::handle_live_window(WallTime now, MediaTime first, MediaTime last) {
    seat_.set_bounds({first, last});
    const std::optional<RoomState>& state = followed();
    if (!state || !seat_.has_open(*state) || state->paused || now < state->at) return;
    const MediaTime reference = state->position_at(now);
    // A pause stays where the room is, also a little beyond the window.
    const Duration overrun = scaled(notice() + options_.tuning.leads.pause, state->speed);
    seat_.set_bounds({first, std::max(last, reference + overrun)});
    if (!is_out() && !authority().may_steer()) return;
    if (state->speed > 1 && reference >= last) {
        notices_.emplace_back(
            "the room has caught up with the live stream, and goes on at normal speed");
        handle_command(now, SetSpeed{1});
    } else if (reference < first - options_.tuning.window_slack) {
        notices_.emplace_back("the live stream no longer has this part, so the room moves on");
        handle_command(now, SeekTo{first + (last - first) / 2});
    }
}

const RoomState& Peer::joined_state() const {
    if (!state_) throw Error("you are still joining the room");
    return *state_;
}

/// The room does not wait for the resting sound device of one who is away.
Duration Peer::latency_in_room() const {
    return latency_ + (state_ && !seat_.is_away(*state_) ? wake_up_ : 0s);
}

/// A whole round trip, so that news also reaches those who get it second-hand. In a crowd it has
/// more hands to pass through.
Duration Peer::notice() const {
    const Duration most = options_.tuning.most_latency;
    const Directory& directory = overlay_.directory();
    const double trips = directory.is_crowd()
                             ? std::max(1.0, std::log10(static_cast<double>(directory.members())))
                             : 1;
    Duration notice = latency_in_room();
    for (const Neighbour* neighbour : overlay_.neighbours()) {
        notice =
            std::max(notice, std::min(scaled(neighbour->clock.round_trip(), trips), most) +
                                 std::min<Duration>(neighbour->condition.latency_ms * 1ms, most));
    }
    return notice;
}

Steering Peer::steering(WallTime now, const RoomState& state, bool is_alone) const {
    const OwnSeat::Bounds bounds = seat_.bounds(state);
    Steering steering{.now = now,
                      .author = overlay_.self(),
                      .notice = is_alone ? latency_ : notice(),
                      .leads = options_.tuning.leads,
                      .first = bounds.first,
                      .last = bounds.last};
    if (is_alone) steering.leads.resume = steering.leads.seek = 0s;
    return steering;
}

void Peer::steer(WallTime now, const Command& command, PeerId author) {
    Steering how = steering(now, *state_, overlay_.is_alone());
    how.author = author;
    const RoomState next = apply(*state_, command, how);
    if (next.revision == state_->revision) return;
    note_change(now, next);
    decree(next);
}

void Peer::decree(const RoomState& state) {
    authority().issue_warrant(state);
    adopt(state);
}

/// It is the item that is left which goes from the queue. If two turn to different ones at once,
/// the loser's is still there.
void Peer::turn_to(WallTime now, ItemId item) {
    board_.dequeue(state_->film.item());
    steer(now, TurnTo{item}, overlay_.self());
}

/// In a restricted room, those who may steer put a start off for those who may not.
void Peer::defer(WallTime now) {
    const bool others_load = authority().is_restricted() && attendance(now).anyone_loads();
    const Duration warning = notice() + options_.tuning.leads.resume;
    if (const auto deferred = waiting_.deferred(now, *state_, warning, others_load))
        decree(*deferred);
}

/// Several may do the same at once. They then make the same revision, of which one copy wins, and
/// for the others the reason has passed. So the room moves once. One who is out of touch concludes
/// nothing from the others' absence, as that would overrule them when the link returns.
void Peer::do_duties(WallTime now) {
    const PeerId self = overlay_.self();
    const Attendance present = attendance(now);
    // No buffer lasts this long, so it was not our link that failed.
    const WallTime long_ago = now - options_.tuning.solitude;
    if (!state_->paused && changed_at_ < long_ago && !seat_.has_failed(*state_))
        overlay_.write_off(long_ago);
    if (authority().is_restricted()) {
        defer(now);
        if (const auto straggler = present.who_wants_a_hold()) steer(now, Hold{}, *straggler);
    }
    if (state_->prelude == Prelude::ready_check) {
        // The asker goes by what all its neighbours say, which in a crowd may be others than ours.
        const Neighbour* asker = find_neighbour(overlay_.neighbours(), state_->revision.author);
        const bool is_ours =
            asker == nullptr || present.is_silent(*asker) || !authority().may_steer(*asker);
        if (is_ours && overlay_.is_in_touch(now) &&
            (seat_.is_away(*state_) || seat_.is_ready(*state_)) && present.unready().empty())
            steer(now, CountDown{}, self);
    } else if (seat_.sees_the_end(now, *state_) ||
               (seat_.has_failed(*state_) && overlay_.is_in_touch(now) &&
                !present.anyone_can_play())) {
        if (const QueueItem* next = waiting_item({})) turn_to(now, next->id);
    }
}

/// The one with this id, or else the first. Null if there is none.
const QueueItem* Peer::waiting_item(std::optional<ItemId> id) const {
    if (!state_) return nullptr;
    for (const QueueItem* item : board_.queue().waiting(state_->film.item())) {
        if (item->id == id.value_or(item->id)) return item;
    }
    return nullptr;
}

}  // namespace tutti::sync
