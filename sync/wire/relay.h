#pragma once

#include <array>
#include <variant>

#include "base/bytes.h"
#include "sync/address.h"

// What a peer and the server's relay say to each other, by UDP or through a tunnel.

namespace tutti::sync::relay {

/// A peer's secret, which the server knows from the `Peer` parameter of its join.
using Token = std::array<std::uint8_t, 16>;
/// Proves that a peer receives what is sent to its address.
using Cookie = std::array<std::uint8_t, 16>;

inline constexpr std::size_t max_payload = 1400;

/// Asks for this peer's datagrams to be delivered here. It is repeated, to keep that so.
struct Bind {
    Token token{};
    Cookie cookie{};

    bool operator==(const Bind&) const = default;
};
struct Challenge {
    Cookie cookie{};

    bool operator==(const Challenge&) const = default;
};
struct Bound {
    bool operator==(const Bound&) const = default;
};
struct Refused {
    enum class Reason : std::uint8_t {
        unknown_peer = 1,  // join again
        unbound,           // bind again
        disabled,          // this server relays nothing
    };
    Reason reason = Reason::unknown_peer;

    bool operator==(const Refused&) const = default;
};
/// `peer` is the receiver on the way to the server, and the sender on the way from it.
struct Data {
    PeerId peer = 0;
    Bytes payload;

    bool operator==(const Data&) const = default;
};

using Packet = std::variant<Bind, Challenge, Bound, Refused, Data>;

Bytes encode(const Packet& packet);
std::optional<Packet> decode(ByteView bytes);

}  // namespace tutti::sync::relay
