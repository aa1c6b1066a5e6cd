#pragma once

#include <memory>

#include "base/error.h"
#include "sync/nat/gateway.h"
#include "sync/net/tunnel.h"
#include "sync/peer.h"
#include "sync/share/swarm.h"

namespace tutti::sync {

struct RoomNetwork {
    Address server;
    Tunnel::Options tunnel;
    std::optional<Address> stun;
    bool map_port = false;
    /// For a room with a host.
    std::optional<share::SwarmOptions> swarm;
};

/// A Peer on a real socket and the real clock. It has a thread of its own, so that datagrams are
/// timed as they arrive. All methods are thread-safe.
class Room {
public:
    struct View {
        std::optional<RoomState> state;
        std::size_t others = 0;
        std::vector<std::string> awaited;
    };
    struct Friend {
        std::string name;
        bool direct = false;
        Duration round_trip{};
    };
    struct Details {
        std::vector<Friend> friends;  // in a crowd, the neighbours
        std::vector<ChatLine> chat;
        Nat nat = Nat::unknown;
        std::uint64_t dropped_datagrams = 0;
    };

    /// A room of one, with no socket: watching alone takes the same path as watching together.
    Room(PeerOptions options, Notify notify);
    /// Listens on loopback alone if that is where the servers are. Throws Error.
    Room(PeerOptions options, RoomKey key, const RoomNetwork& network, Notify notify);
    /// Tells the neighbours that we leave.
    ~Room();

    /// Not for a room of one.
    Listing listing() const;

    /// Null unless the room has a host.
    share::Swarm* swarm();

    void introduce(PeerId self, std::vector<Contact> contacts);
    void steer(const Command& command);
    void say(const std::string& text);
    void report(const Playback& playback);
    void report_film(const Film& film, MediaTime start);
    void report_live_window(MediaTime first, MediaTime last);
    View view() const;
    Details details() const;

private:
    class Driver;

    std::unique_ptr<Driver> driver_;
};

}  // namespace tutti::sync
