#include "sync/wire/relay.h"

#include <algorithm>

namespace tutti::sync::relay {
namespace {

/// Neither STUN's first byte nor an envelope's.
constexpr std::uint8_t magic = 0xD8;

struct Writer {
    void append(ByteView more) const { bytes.insert(bytes.end(), more.begin(), more.end()); }

    void operator()(const Bind& bind) const {
        append(bind.token);
        append(bind.cookie);
    }
    void operator()(const Challenge& challenge) const { append(challenge.cookie); }
    void operator()(const Bound& /*bound*/) const {}
    void operator()(const Refused& refused) const { append_big_endian(bytes, refused.reason); }
    void operator()(const Data& data) const {
        append_big_endian(bytes, data.peer);
        append(data.payload);
    }

    Bytes& bytes;
};

Cookie read_block(ByteReader& reader) {
    Cookie block{};
    std::ranges::copy(reader.take(block.size()), block.begin());
    return block;
}

std::optional<Packet> read_packet(ByteReader& reader) {
    switch (reader.read<std::uint8_t>()) {
        case 1: return Bind{read_block(reader), read_block(reader)};
        case 2: return Challenge{read_block(reader)};
        case 3: return Bound{};
        case 4: return Refused{reader.read<Refused::Reason>()};
        case 5: {
            Data data{reader.read<PeerId>()};
            if (reader.rest().empty() || reader.rest().size() > max_payload) return std::nullopt;
            data.payload.assign(reader.rest().begin(), reader.rest().end());
            return data;
        }
        default: return std::nullopt;
    }
}

}  // namespace

Bytes encode(const Packet& packet) {
    Bytes bytes{magic, static_cast<std::uint8_t>(packet.index() + 1)};
    std::visit(Writer{bytes}, packet);
    return bytes;
}

std::optional<Packet> decode(ByteView bytes) {
    ByteReader reader(bytes);
    if (reader.read<std::uint8_t>() != magic) return std::nullopt;
    auto packet = read_packet(reader);
    if (!reader.good()) return std::nullopt;
    return packet;
}

}  // namespace tutti::sync::relay
