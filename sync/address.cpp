#include "sync/address.h"

#include <algorithm>
#include <array>

#include <arpa/inet.h>
#include <fmt/core.h>

#include "base/text.h"

namespace tutti::sync {

std::optional<Address> parse_address(std::string_view text,
                                     std::optional<std::uint16_t> default_port) {
    std::optional<std::uint16_t> port = default_port;
    if (const auto colon = text.rfind(':');
        colon != std::string_view::npos && !text.ends_with(']')) {
        port = parse_number<std::uint16_t>(text.substr(colon + 1));
        text = text.substr(0, colon);
    }
    const bool bracketed = text.starts_with('[') && text.ends_with(']');
    if (bracketed) text = text.substr(1, text.size() - 2);
    if (!port || text.empty() || (!bracketed && text.find(':') != std::string_view::npos))
        return std::nullopt;
    return Address{std::string(text), *port};
}

std::string to_string(const Address& address) {
    if (address.host.find(':') != std::string::npos)
        return fmt::format("[{}]:{}", address.host, address.port);
    return fmt::format("{}:{}", address.host, address.port);
}

Bytes ip_bytes(const std::string& text) {
    const bool is_v6 = text.find(':') != std::string::npos;
    Bytes bytes(is_v6 ? sizeof(in6_addr) : sizeof(in_addr));
    return inet_pton(is_v6 ? AF_INET6 : AF_INET, text.c_str(), bytes.data()) == 1 ? bytes : Bytes{};
}

bool is_loopback(const std::string& ip) {
    const Bytes bytes = ip_bytes(ip);
    return bytes.size() == sizeof(in_addr) ? bytes.front() == 127 : ip_text(bytes) == "::1";
}

bool is_private(const std::string& ip) {
    const Bytes bytes = ip_bytes(ip);
    if (bytes.empty()) return false;
    ByteReader reader(bytes);
    if (bytes.size() == 16) {
        const auto network = reader.read<std::uint64_t>();
        const auto middle = reader.read<std::uint32_t>();
        // ::1 and mapped addresses end in an IPv4 address. So do those of NAT64.
        const bool wraps_v4 = network == 0 || (network == 0x0064'FF9B'0000'0000 && middle == 0);
        if (!wraps_v4) return network >> 56 >= 0xFC;  // unique local, link local and multicast
    }
    const auto v4 = reader.read<std::uint32_t>();
    constexpr std::array<std::pair<std::uint32_t, int>, 8> blocks{{{0x0000'0000, 8},
                                                                   {0x0A00'0000, 8},
                                                                   {0x6440'0000, 10},
                                                                   {0x7F00'0000, 8},
                                                                   {0xA9FE'0000, 16},
                                                                   {0xAC10'0000, 12},
                                                                   {0xC0A8'0000, 16},
                                                                   {0xE000'0000, 3}}};
    return std::ranges::any_of(
        blocks, [v4](const auto& block) { return (v4 ^ block.first) >> (32 - block.second) == 0; });
}

std::string ip_text(ByteView bytes) {
    std::array<char, INET6_ADDRSTRLEN> text{};
    if (bytes.size() == sizeof(in_addr) || bytes.size() == sizeof(in6_addr))
        inet_ntop(bytes.size() == sizeof(in_addr) ? AF_INET : AF_INET6, bytes.data(), text.data(),
                  text.size());
    return text.data();
}

}  // namespace tutti::sync
