#pragma once

#include <functional>
#include <utility>

#include "sync/overlay/directory.h"
#include "sync/overlay/path.h"
#include "sync/throttle.h"

namespace tutti::sync {

struct OverlayTuning {
    /// It also keeps the NATs open.
    Duration heartbeat = 1250ms;
    /// Changes that come closer than this share a message.
    Duration least_spacing = 20ms;
    /// Silence after which a neighbour is gone. An older echo proves nothing.
    Duration timeout = 10s;
    /// After we could hear nobody, the time that all who are there take to be heard again.
    Duration recovery = 3s;
    /// Round trips made back to back with a new neighbour, and how many are made in a hurry in all.
    int burst = 6;
    int settling = 24;
    std::size_t most_neighbours = 12;
};

/// The links to other peers: making them, keeping them alive, their clocks, and encryption.
class Overlay {
public:
    struct Arrival {
        const Neighbour* from;  // valid until the next call
        WallTime sent;
        Report report;
        /// Its clock shows that this machine has slept.
        bool slept = false;
    };
    using Reporter = std::function<Report(const Neighbour& to)>;

    Overlay(RoomKey key, Incarnation incarnation, std::string_view name, WallTime now,
            OverlayTuning tuning);

    /// Takes our id and the others' addresses from the session object.
    void introduce(WallTime now, PeerId self, Contacts contacts);
    /// Where others may be able to reach us.
    void set_addresses(std::vector<Address> addresses);
    /// None for all but a new, genuine message from a neighbour.
    std::optional<Arrival> handle_datagram(WallTime now, const Route& from, ByteView bytes);

    /// Sends a report without waiting for the heartbeat.
    void tell(PeerId id);
    void tell_all();
    /// Sends one that wants a reply, once the last has had time to get one. Call it for as long as
    /// something is outstanding.
    void insist(WallTime now, PeerId id);

    /// Makes a round trip with every neighbour, at once.
    void sound_all(WallTime now);

    /// Bulk data takes the same way as messages, to a neighbour only.
    std::optional<Datagram> seal_bulk(WallTime now, Incarnation to, Bytes payload);
    std::optional<Envelope> unseal_bulk(ByteView bytes);

    std::vector<Datagram> poll_datagrams(WallTime now, const Reporter& report);
    std::vector<Datagram> farewells(WallTime now);
    /// Who came and went since the last call, in words.
    std::vector<std::string> poll_notices() { return std::exchange(notices_, {}); }

    PeerId self() const { return self_; }
    const std::string& name() const { return name_; }
    Incarnation incarnation() const { return incarnation_; }
    PeerTime own_time(WallTime time) const { return time - epoch_; }
    Neighbours neighbours() const { return neighbours_; }
    /// Those who have just said goodbye.
    std::vector<Incarnation> departed() const;
    bool is_alone() const { return links_.empty(); }
    /// The last neighbour went without a goodbye.
    bool is_stranded() const { return links_.empty() && timed_out_at_; }
    /// Takes those who went without a goodbye before `time` to have left.
    void write_off(WallTime time);
    /// Whether someone's silence tells of them. While all are silent, the fault may be ours.
    bool is_in_touch(WallTime now) const { return !hears_nobody(now) && now >= recovered_at_; }
    const Directory& directory() const { return directory_; }
    /// Datagrams that were malformed, or not made with the room's key.
    std::uint64_t rejected() const { return rejected_; }

private:
    struct Link {
        Neighbour neighbour;
        Path path;
        Echo echo;
        std::uint64_t counter = 0;
        bool knows_our_name = false;
        bool wants_reply = false;  // in the next message
        std::optional<WallTime> unanswered_since;
        WallTime sent;
        WallTime due;
    };
    using Links = std::map<Incarnation, Link>;

    bool hears_nobody(WallTime now) const;
    bool is_fresh(WallTime now, const Message& message) const;
    void answer_knock(WallTime now, const Route& from, const Echo& echo);
    void hear_farewell(WallTime now, Incarnation sender, const Message& message);
    Link& link_to(WallTime now, Incarnation sender, PeerId id);
    void learn(Link& link, const Message& message);
    void send(WallTime now, Link& link, Message message);
    void prune(WallTime now);
    void unlink(Links::iterator link);
    void announce(const Neighbour& neighbour, std::string_view what);
    void pack(WallTime now, const Route& to, Message message);

    RoomKey key_;
    Incarnation incarnation_;
    std::string name_;
    WallTime epoch_;
    OverlayTuning tuning_;
    PeerId self_ = 0;
    std::vector<Address> addresses_;
    Directory directory_;

    Links links_;
    std::vector<const Neighbour*> neighbours_;  // those of `links_`, oldest first
    /// So that a straggling datagram does not revive them.
    std::map<Incarnation, WallTime> departed_;
    std::optional<WallTime> timed_out_at_;  // the link that ended last, if it did
    WallTime recovered_at_ = WallTime::min();
    std::uint64_t counter_ = 0;
    std::uint64_t rejected_ = 0;
    Throttle answers_;
    bool has_met_newer_ = false;
    std::vector<Datagram> outbox_;
    std::vector<std::string> notices_;
};

}  // namespace tutti::sync
