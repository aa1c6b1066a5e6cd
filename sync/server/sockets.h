#pragma once

#include <optional>
#include <vector>

#include "base/descriptor.h"
#include "sync/server/link.h"

// The server's sockets. Asio cannot tell which local address a datagram was sent to, nor choose the
// one that an answer leaves from, so these are the system's own. None of them blocks.

namespace tutti::sync {

class PolledUdpSocket {
public:
    struct Datagram {
        Link link;
        Bytes bytes;
    };

    /// Takes an IP address. Throws std::system_error.
    explicit PolledUdpSocket(const Address& address);

    int descriptor() const { return descriptor_.get(); }
    const Address& address() const { return address_; }
    /// None if nothing waits. One too long to be ours comes out empty.
    std::optional<Datagram> receive() const;
    /// What cannot be sent at once is lost.
    void send(const Link& link, ByteView bytes) const;

private:
    Descriptor descriptor_;
    Address address_;
    bool is_v6_;
};

struct ServerSockets {
    Descriptor tcp;
    /// On TCP's address; then any for RFC 5780, numbered as StunResponder expects.
    std::vector<PolledUdpSocket> udp;
};

/// Throws Error, saying what to change.
ServerSockets open_sockets(const Address& listen, const std::optional<Address>& alternate);

/// The other end of a TCP connection, with no host if it has already gone.
Address remote_address(int descriptor);

/// The usual spelling, in which a mapped IPv4 address is IPv4. Empty if it is no IP address.
std::string usual_ip(const std::string& text);

}  // namespace tutti::sync
