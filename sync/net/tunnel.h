#pragma once

#include <functional>
#include <memory>
#include <string>

#include "base/bytes.h"

namespace tutti::sync {

/// Carries relay packets over the server's HTTP port, for a network that blocks UDP. It connects,
/// and reconnects, on a thread of its own, and honours the proxy variables.
class Tunnel {
public:
    struct Options {
        std::string url;      // of the server's /relay
        std::string ca_file;  // empty: the system's certificates
    };
    /// Both are called on the tunnel's thread, and never after the destructor has returned.
    struct Listener {
        std::function<void()> on_open;
        std::function<void(ByteView packet)> on_packet;
    };

    Tunnel(Options options, Listener listener);
    /// Returns promptly, also in the middle of connecting.
    ~Tunnel();

    /// Thread-safe, and never waits. A packet that cannot be sent soon is lost, like a datagram.
    void send(ByteView packet);

private:
    class Worker;

    std::unique_ptr<Worker> worker_;
};

}  // namespace tutti::sync
