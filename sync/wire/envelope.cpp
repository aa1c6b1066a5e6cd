#include "sync/wire/envelope.h"

#include <algorithm>

#include <sodium.h>

namespace tutti::sync {
namespace {

/// Their top bits are set, which tells them from STUN on the same socket.
constexpr std::uint8_t message_magic = 0xD7;
constexpr std::uint8_t bulk_magic = 0xD9;
constexpr std::size_t header_size = 18;
constexpr std::size_t tag_size = crypto_aead_xchacha20poly1305_ietf_ABYTES;

/// The header is unique, so padded with zeros it is the nonce. That also authenticates it.
auto nonce_of(ByteView datagram) {
    std::array<std::uint8_t, crypto_aead_xchacha20poly1305_ietf_NPUBBYTES> nonce{};
    std::ranges::copy(datagram.first(header_size), nonce.begin());
    return nonce;
}

Bytes additional_data(std::optional<Incarnation> receiver) {
    Bytes bytes;
    if (receiver) append_big_endian(bytes, *receiver);
    return bytes;
}

}  // namespace

Bytes seal(const Envelope& envelope, const RoomKey& key, std::optional<Incarnation> receiver) {
    const Bytes bound = additional_data(receiver);
    Bytes datagram;
    datagram.reserve(header_size + envelope.payload.size() + tag_size);
    append_big_endian(datagram, receiver ? bulk_magic : message_magic);
    append_big_endian(datagram, envelope.version);
    append_big_endian(datagram, envelope.sender);
    append_big_endian(datagram, envelope.counter);
    datagram.resize(header_size + envelope.payload.size() + tag_size);
    crypto_aead_xchacha20poly1305_ietf_encrypt(
        &datagram[header_size], nullptr, envelope.payload.data(), envelope.payload.size(),
        bound.data(), bound.size(), nullptr, nonce_of(datagram).data(), key.secret.data());
    return datagram;
}

std::optional<Envelope> unseal(ByteView datagram, const RoomKey& key,
                               std::optional<Incarnation> receiver) {
    const Bytes bound = additional_data(receiver);
    if (datagram.size() <= header_size + tag_size) return std::nullopt;
    ByteReader reader(datagram);
    if (reader.read<std::uint8_t>() != (receiver ? bulk_magic : message_magic)) return std::nullopt;
    const auto version = reader.read<std::uint8_t>();

    Envelope envelope{reader.read<Incarnation>(), reader.read<std::uint64_t>(),
                      Bytes(reader.rest().size() - tag_size), version};
    if (crypto_aead_xchacha20poly1305_ietf_decrypt(
            envelope.payload.data(), nullptr, nullptr, reader.rest().data(), reader.rest().size(),
            bound.data(), bound.size(), nonce_of(datagram).data(), key.secret.data()) != 0) {
        return std::nullopt;
    }
    return envelope;
}

bool is_bulk(ByteView datagram) {
    return !datagram.empty() && datagram.front() == bulk_magic;
}

}  // namespace tutti::sync
