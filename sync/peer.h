#pragma once

#include "sync/command.h"
#include "sync/joining.h"
#include "sync/overlay.h"

namespace tutti::sync {

/// What the viewer's player is doing.
enum class Activity {
    idle,     // on its way to the reference, paused or finished
    loading,  // at the position that the room is to start from, and not ready
    waiting,  // at its position, to start or for film to arrive
    playing,
};

struct Playback {
    Revision revision;  // of the state that the player follows
    WallTime time;
    Activity activity = Activity::idle;
    MediaTime position;
    Duration latency{};  // of the sound output
};

struct PeerTuning {
    /// A start is put off in steps while someone loads, but not for ever: 6 s in all.
    Duration deferral = 250ms;
    int most_deferrals = 24;
    /// One viewer's slow speakers delay everyone's commands by at most this.
    Duration most_latency = 1s;
    /// A live window moves in steps of a segment, and peers see it move at different moments.
    Duration window_slack = 10s;
    /// A round is over when nothing has changed for four heartbeats.
    Duration round_quiet = 1s;
    /// A viewer enters the flow within the first gap and leaves it beyond the second.
    Duration enter_flow = 8ms;
    Duration leave_flow = 25ms;
    /// An older report comes from a player that hangs.
    Duration report_life = 500ms;
    std::size_t filter_bits = MergeForward::default_filter_bits;
    OverlayTiming overlay;
    Leads leads;
};

struct PeerOptions {
    std::string name;
    Film film;
    MediaTime film_start;
    /// Where and how the room begins, if this peer turns out to be its first.
    MediaTime start;
    bool paused = false;
    CoarseStrategy coarse = CoarseStrategy::average;
    std::uint32_t weight = 1;
    PeerTuning tuning;
};

/// One member of a room: it joins, holds the room's state, and keeps the reference in it agreed by
/// rounds of Merge and Forward. It has no socket, thread or clock: handle_* feeds it, poll_* drains
/// it.
class Peer {
public:
    Peer(PeerOptions options, RoomKey key, Incarnation incarnation, WallTime now);

    /// The session object's content. With nobody else in it, this peer founds the room.
    void handle_contacts(WallTime now, PeerId self, const std::vector<Contact>& contacts);
    void handle_datagram(WallTime now, const Address& from, ByteView bytes);
    /// While joining, it is kept for afterwards.
    void handle_command(WallTime now, const Command& command);
    void handle_playback(const Playback& playback);
    /// What a live stream offers now. A room that leaves it is brought back.
    void handle_live_window(WallTime now, MediaTime first, MediaTime last);

    /// Call it after each of the above, and every few milliseconds.
    std::vector<Datagram> poll_datagrams(WallTime now);
    std::vector<std::string> poll_notices();
    std::vector<Datagram> farewells(WallTime now) { return overlay_.farewells(now); }

    /// None while joining.
    const std::optional<RoomState>& state() const { return state_; }
    std::size_t neighbours() const { return overlay_.neighbours().size(); }
    /// How many peers were in the last round that finished.
    std::size_t agreed_among() const { return agreed_among_; }

private:
    struct Round {
        std::uint32_t number;
        WallTime began;  // the instant that its tallies refer to
        WallTime changed;
        MergeForward algorithm;
    };

    void finish_joining(WallTime now);
    Duration notice() const;
    void defer_start(WallTime now);
    void hear_state(const RoomState& heard);
    void hear_round(WallTime now, WallTime sent, RoundReport heard);
    void adopt(const RoomState& state);
    void begin_round(WallTime now, std::uint32_t number);
    void conclude_round();
    Tally own_tally(WallTime now) const;
    Report report(WallTime now) const;

    PeerOptions options_;
    Overlay overlay_;
    std::optional<Joining> joining_;
    std::optional<RoomState> state_;
    std::optional<Round> round_;
    std::size_t agreed_among_ = 0;
    std::vector<std::string> notices_;

    std::vector<Command> early_commands_;
    /// Commands keep the room between these.
    MediaTime first_;
    MediaTime last_;

    Playback playback_;
    Duration latency_{};  // the largest so far
    bool in_flow_ = false;
    /// The reference is only this viewer's own position, so being near it proves nothing.
    bool reference_is_own_ = false;
};

}  // namespace tutti::sync
