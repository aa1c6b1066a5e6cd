#include "sync/wire/stun.h"

#include <algorithm>

#include <boost/crc.hpp>

namespace tutti::sync {
namespace {

constexpr std::uint32_t magic_cookie = 0x2112A442;
constexpr std::uint32_t fingerprint_mask = 0x5354554E;
constexpr std::uint32_t change_ip_flag = 4;
constexpr std::uint32_t change_port_flag = 2;

enum Attribute : std::uint16_t {
    mapped_address = 0x0001,
    change_request = stun_change_request,
    username = 0x0006,
    message_integrity = 0x0008,
    error_code = 0x0009,
    unknown_attributes = 0x000A,
    xor_mapped_address = 0x0020,
    first_optional = 0x8000,
    software = 0x8022,
    fingerprint = 0x8028,
    other_address = 0x802C,
};

Bytes address_value(const Address& address) {
    const Bytes ip = ip_bytes(address.host);
    Bytes value{0, static_cast<std::uint8_t>(ip.size() == 4 ? 1 : 2)};
    append_big_endian(value, address.port);
    value.insert(value.end(), ip.begin(), ip.end());
    return value;
}

std::optional<Address> address_in(ByteView value) {
    ByteReader reader(value);
    const auto family = reader.read<std::uint16_t>() & 0xFF;
    const auto port = reader.read<std::uint16_t>();
    if (reader.rest().size() != (family == 1 ? 4 : 16)) return std::nullopt;
    return Address{ip_text(reader.rest()), port};
}

/// Hides an address from NATs that rewrite what they recognise. It is its own inverse.
Bytes masked(Bytes value, const StunMessage::Transaction& transaction) {
    Bytes mask{0, 0};
    append_big_endian(mask, static_cast<std::uint16_t>(magic_cookie >> 16));
    append_big_endian(mask, magic_cookie);
    mask.insert(mask.end(), transaction.begin(), transaction.end());
    for (std::size_t index = 0; index < std::min(value.size(), mask.size()); ++index)
        value[index] ^= mask[index];
    return value;
}

void append_attribute(Bytes& body, Attribute type, ByteView value) {
    append_big_endian(body, type);
    append_big_endian(body, static_cast<std::uint16_t>(value.size()));
    body.insert(body.end(), value.begin(), value.end());
    body.resize((body.size() + 3) / 4 * 4);
}

void read_attribute(StunMessage& message, std::uint16_t type, ByteView value) {
    if (type == xor_mapped_address) {
        message.mapped = address_in(masked({value.begin(), value.end()}, message.transaction));
    } else if (type == other_address) {
        message.other = address_in(value);
    } else if (type == change_request) {
        const auto flags = ByteReader(value).read<std::uint32_t>();
        message.change_ip = (flags & change_ip_flag) != 0;
        message.change_port = (flags & change_port_flag) != 0;
    } else if (type == software) {
        message.software = as_text(value);
    } else if (type < first_optional && type != mapped_address && type != username &&
               type != message_integrity && type != error_code && type != unknown_attributes) {
        message.unknown.push_back(type);
    }
}

}  // namespace

Bytes encode(const StunMessage& message) {
    Bytes body;
    if (message.change_ip || message.change_port) {
        Bytes flags;
        append_big_endian(flags, (message.change_ip ? change_ip_flag : 0) |
                                     (message.change_port ? change_port_flag : 0));
        append_attribute(body, change_request, flags);
    }
    if (message.mapped)
        append_attribute(body, xor_mapped_address,
                         masked(address_value(*message.mapped), message.transaction));
    if (message.other) append_attribute(body, other_address, address_value(*message.other));
    if (!message.unknown.empty()) {
        append_attribute(body, error_code, Bytes{0, 0, 4, 20});
        Bytes types;
        for (const std::uint16_t type : message.unknown) append_big_endian(types, type);
        append_attribute(body, unknown_attributes, types);
    }
    if (!message.software.empty()) append_attribute(body, software, as_bytes(message.software));

    Bytes bytes;
    append_big_endian(bytes, message.type);
    append_big_endian(bytes, static_cast<std::uint16_t>(body.size()));
    append_big_endian(bytes, magic_cookie);
    bytes.insert(bytes.end(), message.transaction.begin(), message.transaction.end());
    bytes.insert(bytes.end(), body.begin(), body.end());
    return bytes;
}

std::optional<StunMessage> decode_stun(ByteView bytes) {
    using enum StunMessage::Type;
    ByteReader reader(bytes);
    StunMessage message{reader.read<StunMessage::Type>()};
    const auto length = reader.read<std::uint16_t>();
    const auto cookie = reader.read<std::uint32_t>();
    std::ranges::copy(reader.take(message.transaction.size()), message.transaction.begin());
    const bool is_binding =
        message.type == request || message.type == success || message.type == error;
    if (!is_binding || cookie != magic_cookie || length != reader.rest().size())
        return std::nullopt;

    while (!reader.rest().empty()) {
        const ByteView before = bytes.first(bytes.size() - reader.rest().size());
        const auto type = reader.read<std::uint16_t>();
        const ByteView value = reader.take(reader.read<std::uint16_t>());
        reader.take((4 - value.size() % 4) % 4);
        read_attribute(message, type, value);
        if (type != fingerprint) continue;
        boost::crc_32_type crc;
        crc.process_bytes(before.data(), before.size());
        if ((crc.checksum() ^ fingerprint_mask) != ByteReader(value).read<std::uint32_t>())
            return std::nullopt;
    }
    if (!reader.good()) return std::nullopt;
    return message;
}

}  // namespace tutti::sync
