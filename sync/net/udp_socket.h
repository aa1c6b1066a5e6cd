#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/time.h"
#include "sync/address.h"

namespace tutti::sync {

/// This machine's, without those that mean nothing on another.
std::vector<std::string> interface_ips();

/// A UDP socket on any free port, with a thread that serves it.
class UdpSocket {
public:
    struct Listener {
        std::function<void(const Address& from, ByteView bytes)> on_datagram;
        std::function<void()> on_tick;
    };

    /// On that IP address alone or, if it is empty, on all of both families. Throws Error.
    explicit UdpSocket(const std::string& ip);
    ~UdpSocket();

    void start(Duration tick, Listener listener);
    /// Runs `task` on the socket's thread. Thread-safe.
    void post(std::function<void()> task);
    /// After it, no listener or task runs any more. Sending still works.
    void stop();

    /// Thread-safe. Errors are ignored: a datagram that cannot be sent is one more that was lost.
    void send(const Address& to, ByteView bytes);
    /// Where it can be reached, as of now. The one that leads to `peer` comes first.
    std::vector<Address> addresses(const Address& peer) const;

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace tutti::sync
