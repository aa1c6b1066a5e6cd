#pragma once

#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "sync/wire/message.h"

namespace tutti::sync {

struct Datagram {
    Address to;
    Bytes bytes;
};

struct Contact {
    PeerId id = 0;
    Address address;
};

/// A peer that has proved that it holds the key and hears us.
struct Neighbour {
    PeerId id = 0;
    Address address;
    std::string name;    // printable
    Duration latency{};  // of its sound output
    ClockEstimate clock;
};

struct OverlayTiming {
    Duration heartbeat = 250ms;
    /// Changes that come closer than this share a message.
    Duration least_spacing = 20ms;
    /// Silence after which a neighbour is gone. An older echo proves nothing.
    Duration timeout = 10s;
    /// The pause between knocks doubles from the first value to the second.
    Duration first_knock = 100ms;
    Duration last_knock = 3s;
    /// Round trips made back to back with a new neighbour.
    int burst = 6;
};

/// The links to the other peers: finding them, keeping them alive, their clocks, and encryption.
class Overlay {
public:
    struct Arrival {
        const Neighbour* from;  // valid until the next call
        PeerTime sent;
        Report report;
    };

    Overlay(RoomKey key, Incarnation incarnation, WallTime now, OverlayTiming timing);

    /// Takes our id and the others' addresses from the session object.
    void introduce(WallTime now, PeerId self, const std::vector<Contact>& contacts);
    /// None for all but a new, genuine message from a neighbour.
    std::optional<Arrival> handle_datagram(WallTime now, const Address& from, ByteView bytes);
    /// Has everyone sent a report without waiting for the heartbeat.
    void hurry();
    /// The datagrams that are due. `report` is called only if there are any.
    std::vector<Datagram> poll_datagrams(WallTime now, const std::function<Report()>& report);
    std::vector<Datagram> farewells(WallTime now);
    /// Who came and went since the last call, in words.
    std::vector<std::string> poll_notices() { return std::exchange(notices_, {}); }

    PeerId self() const { return self_; }
    Incarnation incarnation() const { return incarnation_; }
    PeerTime own_time(WallTime time) const { return time - epoch_; }
    std::vector<const Neighbour*> neighbours() const;
    bool is_alone() const { return links_.empty(); }
    /// Whether a listed peer has yet to answer.
    bool is_knocking() const;
    std::uint64_t rejected() const { return rejected_; }

private:
    struct Link {
        Neighbour neighbour;
        Echo echo;
        std::uint64_t counter = 0;
        WallTime heard;
        WallTime sent;
        WallTime due;
    };
    struct Door {
        Address address;
        WallTime due;
        Duration pause;
    };

    bool is_fresh(WallTime now, const Message& message) const;
    bool is_linked(const Address& address) const;
    void update(Link& link, WallTime now, const Address& from, const Envelope& envelope,
                const Message& message);
    void expire(WallTime now);
    Datagram pack(WallTime now, const Address& to, Message message);

    RoomKey key_;
    Incarnation incarnation_;
    WallTime epoch_;
    OverlayTiming timing_;
    PeerId self_ = 0;
    std::uint64_t counter_ = 0;
    std::uint64_t rejected_ = 0;
    std::map<Incarnation, Link> links_;
    std::map<Incarnation, WallTime>
        departed_;  // so that a straggling datagram does not revive them
    std::map<PeerId, Door> doors_;
    std::vector<std::pair<Address, Echo>> knocks_to_answer_;
    std::vector<std::string> notices_;
};

}  // namespace tutti::sync
