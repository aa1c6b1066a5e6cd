#pragma once

#include "sync/playback.h"
#include "sync/wire/message.h"

namespace tutti::sync {

/// Our own place in the room: which film we have open, how our player is doing with it, and
/// whether we have stepped out.
class OwnSeat {
public:
    /// Commands keep the room between these.
    struct Bounds {
        MediaTime first;
        MediaTime last = forever;
    };

    void open(ItemId item, const Film& film, MediaTime start);
    void set_bounds(Bounds bounds) { bounds_ = bounds; }
    void fail(ItemId item) { failed_ = item; }
    /// Takes a report about the state that we follow.
    void observe(const RoomState& state, const Playback& playback);
    void set_ready(const RoomState& state, bool ready);

    /// From here on we follow a state of our own, which begins as the room's.
    void step_out(const RoomState& state);
    void rejoin() { detour_.reset(); }
    std::optional<RoomState>& detour() { return detour_; }
    const std::optional<RoomState>& detour() const { return detour_; }

    /// None until one has been opened.
    const std::optional<Film>& film() const { return film_; }
    Bounds bounds(const RoomState& state) const { return has_open(state) ? bounds_ : Bounds{}; }
    bool has_open(const RoomState& state) const { return item_ == state.film.item(); }
    bool has_failed(const RoomState& state) const { return failed_ == state.film.item(); }
    bool is_away(const RoomState& state) const { return detour_ || has_failed(state); }
    /// Whether our position is to count in the room's.
    bool has_say(const RoomState& state) const;
    bool is_ready(const RoomState& state) const;
    /// Whether the room has come to the end of its film.
    bool sees_the_end(WallTime now, const RoomState& state) const;

    /// What the room is to reckon with while no player of ours follows it.
    std::optional<Playback> stand_in(WallTime now, const RoomState& state) const;
    Bearing bearing(WallTime now, const RoomState& state) const;

private:
    ItemId item_ = 0;
    std::optional<Film> film_;
    Bounds bounds_;
    std::optional<ItemId> failed_;
    std::optional<Playback> playback_;
    Duration gap_{};
    std::optional<Revision> ready_for_;
    std::optional<RoomState> detour_;
};

}  // namespace tutti::sync
