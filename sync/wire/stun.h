#pragma once

#include <array>

#include "base/bytes.h"
#include "sync/address.h"

// The Binding method of STUN (RFC 8489), with the NAT tests of RFC 5780.

namespace tutti::sync {

struct StunMessage {
    enum class Type : std::uint16_t { request = 0x0001, success = 0x0101, error = 0x0111 };
    using Transaction = std::array<std::uint8_t, 12>;

    Type type = Type::request;
    Transaction transaction{};
    /// A request may ask for the answer to come from the server's other address.
    bool change_ip = false;
    bool change_port = false;
    /// Where the server saw the request come from.
    std::optional<Address> mapped;
    /// The server's address that differs in both IP and port.
    std::optional<Address> other;
    /// Decoded: the attributes that must be understood and are not. Encoded: those of error 420.
    std::vector<std::uint16_t> unknown;
    /// Pads a request, so that a server need not answer with more bytes than it got.
    std::string software;

    bool operator==(const StunMessage&) const = default;
};

inline constexpr std::uint16_t stun_change_request = 0x0003;

Bytes encode(const StunMessage& message);
/// None unless it is a well-formed Binding message, with a correct fingerprint if it has one.
std::optional<StunMessage> decode_stun(ByteView bytes);

}  // namespace tutti::sync
