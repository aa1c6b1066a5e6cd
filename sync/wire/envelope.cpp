#include "sync/wire/envelope.h"

#include <algorithm>

#include <sodium.h>

namespace tutti::sync {
namespace {

/// Its top bits are set, which tells it from STUN on the same socket.
constexpr std::uint8_t magic = 0xD7;
constexpr std::size_t header_size = 18;
constexpr std::size_t tag_size = crypto_aead_xchacha20poly1305_ietf_ABYTES;

/// The header is unique, so padded with zeros it is the nonce. That also authenticates it.
auto nonce_of(ByteView datagram) {
    std::array<std::uint8_t, crypto_aead_xchacha20poly1305_ietf_NPUBBYTES> nonce{};
    std::ranges::copy(datagram.first(header_size), nonce.begin());
    return nonce;
}

}  // namespace

Bytes seal(const Envelope& envelope, const RoomKey& key) {
    Bytes datagram;
    append_big_endian(datagram, magic);
    append_big_endian(datagram, envelope.version);
    append_big_endian(datagram, envelope.sender);
    append_big_endian(datagram, envelope.counter);
    datagram.resize(header_size + envelope.payload.size() + tag_size);
    crypto_aead_xchacha20poly1305_ietf_encrypt(
        &datagram[header_size], nullptr, envelope.payload.data(), envelope.payload.size(), nullptr,
        0, nullptr, nonce_of(datagram).data(), key.secret.data());
    return datagram;
}

std::optional<Envelope> unseal(ByteView datagram, const RoomKey& key) {
    if (datagram.size() <= header_size + tag_size) return std::nullopt;
    ByteReader reader(datagram);
    if (reader.read<std::uint8_t>() != magic) return std::nullopt;
    const auto version = reader.read<std::uint8_t>();

    Envelope envelope{reader.read<Incarnation>(), reader.read<std::uint64_t>(),
                      Bytes(reader.rest().size() - tag_size), version};
    if (crypto_aead_xchacha20poly1305_ietf_decrypt(
            envelope.payload.data(), nullptr, nullptr, reader.rest().data(), reader.rest().size(),
            nullptr, 0, nonce_of(datagram).data(), key.secret.data()) != 0) {
        return std::nullopt;
    }
    return envelope;
}

}  // namespace tutti::sync
