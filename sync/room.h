#pragma once

#include <memory>

#include "base/error.h"
#include "sync/nat/gateway.h"
#include "sync/net/tunnel.h"
#include "sync/outlook.h"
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
    /// What a player follows.
    struct View {
        /// The room's, or our own while we are out.
        std::optional<RoomState> state;
        std::size_t others = 0;
        std::vector<std::string> awaited;
        bool is_out = false;
    };
    /// What there is to play.
    struct Programme {
        ItemId current = 0;
        /// None for the first film, and until it has reached us.
        std::optional<QueueItem> item;
        /// What the room is at. It differs from `current` only while we have stepped out.
        ItemId rooms = 0;
        /// Empty for the first film.
        std::string rooms_url;
        /// The URLs of the items to come.
        std::vector<std::string> waiting;
        /// The room will go on to another film.
        bool has_more = false;
        /// Someone else may be playing the current one.
        bool others_can_play = false;
    };
    struct Details {
        Nat nat = Nat::unknown;
        std::uint64_t dropped_datagrams = 0;
    };

    /// A room of one, with no socket: watching alone takes the same path as watching together.
    Room(PeerOptions options, Notify notify);
    /// Listens on loopback alone if that is where the servers are. Throws Error or Cancelled.
    Room(PeerOptions options, RoomKey key, const RoomNetwork& network, Notify notify,
         const std::stop_token& stop);
    /// Tells the neighbours that we leave.
    ~Room();

    /// Not for a room of one.
    Listing listing() const;
    /// The IP address that the session server's name led to. Empty for a room of one.
    const std::string& server_ip() const;

    /// Null unless the room has a host.
    share::Swarm* swarm();

    void introduce(PeerId self, std::vector<Contact> contacts);

    // These are Peer's, and throw Error as those do.
    void steer(const Command& command);
    void undo_seek();
    void say(const std::string& text);
    void enqueue(const std::string& url, const std::string& title);
    void dequeue(ItemId item);
    void play(std::optional<ItemId> item);
    void set_ready(bool ready);
    void restrict(bool on);
    void appoint(PeerId who, bool on);
    void step_out(bool out);

    void report(const Playback& playback);
    void report_film(ItemId item, const Film& film, MediaTime start);
    void report_failure(ItemId item);
    void report_live_window(MediaTime first, MediaTime last);
    View view() const;
    /// Returns once the state that a player follows is no longer `seen`'s, or after `most`.
    void await_change(const View& seen, Duration most, const std::stop_token& stop) const;
    Programme programme() const;
    Outlook outlook() const;
    Details details() const;

private:
    class Driver;

    std::unique_ptr<Driver> driver_;
};

}  // namespace tutti::sync
