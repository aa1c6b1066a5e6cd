#pragma once

#include "sync/chat.h"
#include "sync/command.h"
#include "sync/joining.h"
#include "sync/reference.h"
#include "sync/waiting.h"

namespace tutti::sync {

struct PeerTuning {
    /// One viewer's slow speakers, or slow link, delay everyone's commands by at most this each.
    Duration most_latency = 1s;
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
    /// While joining, it is kept for afterwards.
    void handle_command(WallTime now, const Command& command);
    void handle_chat(const std::string& text);
    void handle_playback(const Playback& playback);
    /// The film that the room named has been opened.
    void handle_film(const Film& film, MediaTime start);
    /// What a live stream offers now. A room that leaves it is brought back.
    void handle_live_window(WallTime now, MediaTime first, MediaTime last);

    /// Call it after each of the above, and every few milliseconds.
    std::vector<Datagram> poll_datagrams(WallTime now);
    std::vector<std::string> poll_notices();
    std::vector<Datagram> farewells(WallTime now) { return overlay_.farewells(now); }

    /// None while joining.
    const std::optional<RoomState>& state() const { return state_; }
    /// In the whole room. 0 if none is in reach.
    std::size_t others() const;
    std::vector<std::string> awaited(WallTime now) const;
    const Overlay& overlay() const { return overlay_; }
    Overlay& overlay() { return overlay_; }
    const Reference& reference() const { return reference_; }
    const std::deque<ChatLine>& chat() const { return chat_.lines(); }

private:
    void finish_joining(WallTime now);
    Duration notice() const;
    bool is_credible(WallTime now, const RoomState& heard) const;
    void hear_state(const RoomState& heard);
    void hear_chat(const Overlay::Arrival& arrival);
    void adopt(const RoomState& state);
    Report report(WallTime now, const Neighbour& to) const;

    PeerOptions options_;
    Overlay overlay_;
    std::optional<Joining> joining_;
    std::optional<RoomState> state_;
    Reference reference_;
    Waiting waiting_;
    Chat chat_;
    std::uint64_t lines_said_ = 0;
    std::vector<std::string> notices_;

    std::vector<Command> early_commands_;
    /// Commands keep the room between these.
    MediaTime first_;
    MediaTime last_ = forever;
    Duration latency_{};  // the largest so far
};

}  // namespace tutti::sync
