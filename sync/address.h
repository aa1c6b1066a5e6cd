#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tutti::sync {

/// A peer's place in the session object, from 1.
using PeerId = std::uint16_t;

struct Address {
    std::string host;  // an IPv6 address has no brackets
    std::uint16_t port = 0;

    bool operator==(const Address&) const = default;
};

/// Reads HOST:PORT or [IPV6]:PORT. The port may be left out if there is a default.
std::optional<Address> parse_address(std::string_view text,
                                     std::optional<std::uint16_t> default_port = {});
std::string to_string(const Address& address);

}  // namespace tutti::sync
