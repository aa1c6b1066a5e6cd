#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/bytes.h"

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

/// 4 or 16 bytes, or none if the text is no IP address.
Bytes ip_bytes(const std::string& text);
bool is_loopback(const std::string& ip);
/// Whether an IP address means this machine, or one in a network of its own, such as a home's.
bool is_private(const std::string& ip);
/// The usual spelling of 4 or 16 bytes.
std::string ip_text(ByteView bytes);

}  // namespace tutti::sync
