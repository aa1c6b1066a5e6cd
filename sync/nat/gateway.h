#pragma once

#include "sync/nat/nat_probe.h"
#include "sync/nat/relay_client.h"

namespace tutti::sync {

/// What the session object is to say of a peer.
struct Listing {
    relay::Token token{};
    std::vector<Address> addresses;  // the likeliest first
    Nat nat = Nat::unknown;
    /// It changes whenever the server turns out to have forgotten us.
    int rejections = 0;

    bool operator==(const Listing&) const = default;
};

/// Stands between a Peer and its one socket, which STUN and the relay share. It is as pure as Peer.
class Gateway {
public:
    struct Transmission {
        std::optional<Address> to;  // none: into the tunnel
        Bytes bytes;
    };

    /// Both are IP addresses. The session server is a STUN server too.
    Gateway(const Address& server, const std::optional<Address>& stun, relay::Token token,
            std::uint64_t seed);

    /// The socket's own addresses, and the one that the router forwards to it.
    void set_addresses(std::vector<Address> local, std::optional<Address> forwarded);
    /// The server has just listed us, or the tunnel has opened.
    void rebind() { relay_.rebind(); }

    /// `from` is none for the tunnel. Returns what is meant for the peer.
    std::optional<Datagram> handle(WallTime now, const std::optional<Address>& from,
                                   ByteView bytes);
    /// Returns the peer's datagrams, as far as they have a way, and its own.
    std::vector<Transmission> poll(WallTime now, std::vector<Datagram> datagrams);

    Listing listing() const;
    Nat nat() const { return probe_.nat(); }
    Carrier carrier() const { return relay_.carrier(); }
    bool wants_tunnel() const { return relay_.wants_tunnel(); }

private:
    Transmission to_server(Carrier carrier, const relay::Packet& packet) const;

    Address server_;
    NatProbe probe_;
    RelayClient relay_;
    std::optional<Address> forwarded_;
};

}  // namespace tutti::sync
