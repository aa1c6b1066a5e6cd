#pragma once

#include "sync/attendance.h"
#include "sync/board/board.h"
#include "sync/command.h"
#include "sync/joining.h"
#include "sync/outlook.h"
#include "sync/own_seat.h"
#include "sync/reference.h"
#include "sync/waiting.h"

namespace tutti::sync {

struct PeerTuning {
    /// One viewer's slow speakers, or slow link, delay everyone's commands by at most this each.
    Duration most_latency = 1s;
    /// Unbroken play after which friends who vanished count as having left.
    Duration solitude = 10min;
    /// A live window moves in steps of a segment, and peers see it move at different moments.
    Duration window_slack = 10s;
    ReferenceTuning reference;
    OverlayTuning overlay;
    Leads leads;
};

struct PeerOptions {
    std::string name;
    /// One who was invited learns it from the room.
    std::optional<Film> film = Film{};
    MediaTime film_start;
    /// Where and how the room begins, if this peer turns out to be its first.
    MediaTime start;
    bool paused = false;
    bool waits = false;
    /// It takes part in passing a hosted film on.
    bool shares = false;
    CoarseStrategy coarse = CoarseStrategy::average;
    PeerTuning tuning;
    /// For a room with a host.
    std::optional<Credentials> credentials;
    /// The host's choice at the start.
    bool restricts = false;
    /// Whether chat lines are among the notices.
    bool tells_chat = true;
};

/// One member of a room: it joins, and holds the room's state. It has no socket, thread or clock:
/// handle_* feeds it, poll_* drains it.
class Peer {
public:
    Peer(PeerOptions options, RoomKey key, Incarnation incarnation, WallTime now);

    /// The session object's content. With nobody else in it, this peer founds the room.
    void handle_contacts(WallTime now, PeerId self, Contacts contacts);
    void handle_own_addresses(std::vector<Address> addresses) {
        overlay_.set_addresses(std::move(addresses));
    }
    void handle_datagram(WallTime now, const Route& from, ByteView bytes);
    /// The machine was suspended for this long, which `now` has missed.
    void handle_sleep(Duration span);

    // The user's orders. They throw Error if it is not allowed or makes no sense.
    /// While joining, it is kept for afterwards. While we are out, it moves nobody else.
    void handle_command(WallTime now, const Command& command);
    void handle_undo(WallTime now);
    void handle_chat(WallTime now, const std::string& text);
    void handle_enqueue(WallTime now, const std::string& url, const std::string& title);
    void handle_dequeue(ItemId item);
    /// None is the next in the queue.
    void handle_play(WallTime now, std::optional<ItemId> item);
    void handle_ready(bool ready);
    void handle_restriction(bool on);
    void handle_appointment(PeerId who, bool on);
    void handle_stepping_out(bool out);

    void handle_playback(const Playback& playback);
    /// The film that the room named has been opened.
    void handle_film(ItemId item, const Film& film, MediaTime start);
    /// It cannot be, or it broke off. Nobody waits for us until the next.
    void handle_failure(ItemId item);
    /// What a live stream offers now. A room that leaves it is brought back.
    void handle_live_window(WallTime now, MediaTime first, MediaTime last);

    /// Call it after each of the above, and every few milliseconds.
    std::vector<Datagram> poll_datagrams(WallTime now);
    std::vector<std::string> poll_notices();
    std::vector<Datagram> farewells(WallTime now) { return overlay_.farewells(now); }

    /// None while joining.
    const std::optional<RoomState>& state() const { return state_; }
    /// What our player is to follow: the room's state, or our own while we are out.
    const std::optional<RoomState>& followed() const { return is_out() ? seat_.detour() : state_; }
    bool is_out() const { return seat_.detour().has_value(); }
    /// Whether another film will come after the one that we follow.
    bool has_more() const;
    /// In the whole room. 0 if none is in reach.
    std::size_t others() const;
    std::vector<std::string> awaited(WallTime now) const;
    const Overlay& overlay() const { return overlay_; }
    Overlay& overlay() { return overlay_; }
    const Reference& reference() const { return reference_; }
    const Board& board() const { return board_; }
    const std::deque<Remark>& chat() const { return board_.chat().lines(); }
    const OwnSeat& seat() const { return seat_; }
    /// Not while joining.
    Attendance attendance(WallTime now) const { return {now, *state_, overlay_.neighbours()}; }
    const std::optional<Outlook::Undo>& last_seek() const { return last_seek_; }
    std::string name_of(PeerId id) const;

private:
    void finish_joining(WallTime now);
    bool is_credible(WallTime now, const RoomState& heard) const;
    void hear_state(WallTime now, const RoomState& heard, const Overlay::Arrival& arrival);
    bool is_genuine(const RoomState& heard, const Overlay::Arrival& arrival) const;
    void note_change(WallTime now, const RoomState& next);
    void adopt(const RoomState& state);
    void follow(const Playback& playback);
    Bearing bearing(WallTime now) const;
    Report report(WallTime now, const Neighbour& to);
    Stamp age(WallTime now) const;

    // In peer_steering.cpp, with the user's orders.
    const RoomState& joined_state() const;
    Duration latency_in_room() const;
    Duration notice() const;
    Steering steering(WallTime now, const RoomState& state, bool is_alone) const;
    void steer(WallTime now, const Command& command, PeerId author);
    void decree(const RoomState& state);
    void turn_to(WallTime now, ItemId item);
    void defer(WallTime now);
    void do_duties(WallTime now);
    const QueueItem* waiting_item(std::optional<ItemId> id) const;
    Authority& authority() { return board_.authority(); }
    const Authority& authority() const { return board_.authority(); }

    PeerOptions options_;
    WallTime arrived_;
    Overlay overlay_;
    std::optional<Joining> joining_;
    std::optional<RoomState> state_;
    WallTime changed_at_;  // rounds move the state's own instant on
    Reference reference_;
    Waiting waiting_;
    Board board_;
    OwnSeat seat_;
    std::optional<Outlook::Undo> last_seek_;
    std::vector<std::string> notices_;

    std::vector<Command> early_commands_;
    std::vector<std::string> early_lines_;
    Duration latency_{};  // the largest so far
    Duration wake_up_{};
};

}  // namespace tutti::sync
