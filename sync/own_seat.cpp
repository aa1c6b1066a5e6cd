#include "sync/own_seat.h"

#include "sync/notices.h"

namespace tutti::sync {

void OwnSeat::open(ItemId item, const Film& film, MediaTime start) {
    item_ = item;
    film_ = film;
    bounds_ = {start, film.length > 0s ? start + film.length : forever};
    failed_.reset();
}

void OwnSeat::observe(const RoomState& state, const Playback& playback) {
    const bool runs = !state.paused && playback.time >= state.at && !playback.has_ended;
    playback_ = playback;
    gap_ = runs ? state.position_at(playback.time) - playback.position : 0s;
    if (detour_ && runs && playback.activity != Activity::idle)
        detour_->move_reference(playback.time, playback.position);
}

void OwnSeat::set_ready(const RoomState& state, bool ready) {
    ready_for_ = ready ? std::optional(state.revision) : std::nullopt;
}

void OwnSeat::step_out(const RoomState& state) {
    if (detour_) return;
    detour_ = state;
    // No revision of ours is to be taken for one of the room's.
    detour_->founding.founder = ~state.founding.founder;
    detour_->revision = {};
    detour_->prelude = Prelude::none;
}

bool OwnSeat::has_say(const RoomState& state) const {
    return film_ && has_open(state) && !is_away(state) &&
           (item_ != 0 || same_length(*film_, state.film));
}

bool OwnSeat::is_ready(const RoomState& state) const {
    return state.prelude == Prelude::ready_check && ready_for_ == state.revision;
}

bool OwnSeat::sees_the_end(WallTime now, const RoomState& state) const {
    constexpr Duration slack = 100ms;
    if (state.paused || now < state.at || !has_open(state)) return false;
    // The room may depend on us to go on, as we may be the only one to steer it.
    if (is_away(state))
        return film_ && film_->length > 0s && state.position_at(now) >= bounds_.last;
    // One who joins late is cued ahead of the room, and so ends early.
    return has_say(state) && playback_ && playback_->has_ended &&
           playback_->revision == state.revision &&
           state.position_at(now) >= playback_->position - slack;
}

std::optional<Playback> OwnSeat::stand_in(WallTime now, const RoomState& state) const {
    const bool follows = (playback_ ? playback_->item : 0) == state.film.item();
    if (follows && !is_away(state)) return std::nullopt;
    return Playback{state.revision, now, is_away(state) ? Activity::idle : Activity::loading,
                    state.position};
}

Bearing OwnSeat::bearing(WallTime now, const RoomState& state) const {
    constexpr Duration in_sync = 45ms;  // about a frame
    constexpr Duration widest_gap = INT16_MAX * 1ms;
    Bearing bearing{.presence = is_away(state) ? Presence::away : Presence::buffering,
                    .is_ready = is_ready(state),
                    .cannot_play = has_failed(state)};
    const bool has_player =
        playback_ && playback_->item == state.film.item() && now - playback_->time < 1s;
    if (is_away(state) || !has_player) return bearing;

    const Activity activity = playback_->activity;
    bearing.gap_ms = static_cast<std::int16_t>(std::clamp(gap_, -widest_gap, widest_gap) / 1ms);
    if (activity != Activity::loading && activity != Activity::stalled)
        bearing.presence = abs(gap_) > in_sync ? Presence::catching_up : Presence::in_sync;
    return bearing;
}

}  // namespace tutti::sync
