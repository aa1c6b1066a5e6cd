#pragma once

#include <memory>

#include "base/error.h"
#include "sync/peer.h"

namespace tutti::sync {

/// A Peer on a real socket and the real clock. It has a thread of its own, so that datagrams are
/// timed as they arrive. All methods are thread-safe.
class Room {
public:
    struct View {
        std::optional<RoomState> state;
        std::size_t neighbours = 0;
    };

    /// A room of one, with no socket: watching alone takes the same path as watching together.
    Room(PeerOptions options, Notify notify);
    /// Listens on the local address that leads to `server`, and so only on loopback if that is
    /// where the server is. Throws Error.
    Room(PeerOptions options, RoomKey key, const Address& server, Notify notify);
    /// Tells the neighbours that we leave.
    ~Room();

    Address address() const;

    void introduce(PeerId self, const std::vector<Contact>& contacts);
    void steer(const Command& command);
    void report(const Playback& playback);
    void report_live_window(MediaTime first, MediaTime last);
    View view() const;

private:
    class Driver;

    std::unique_ptr<Driver> driver_;
};

}  // namespace tutti::sync
