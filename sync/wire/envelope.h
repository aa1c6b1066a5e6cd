#pragma once

#include <optional>

#include "base/bytes.h"
#include "sync/room_key.h"

namespace tutti::sync {

/// Names one run of one peer. It is drawn at random, so no two runs share a nonce.
using Incarnation = std::uint64_t;

/// Every version is sealed alike, so that an older peer can tell a newer one from a stranger.
inline constexpr std::uint8_t protocol_version = 1;

struct Envelope {
    Incarnation sender = 0;
    std::uint64_t counter = 0;  // rises with every datagram of that sender
    Bytes payload;
    std::uint8_t version = protocol_version;

    bool operator==(const Envelope&) const = default;
};

/// Encrypts and authenticates with XChaCha20-Poly1305. With a `receiver`, the payload is bulk data,
/// and opens for no other.
Bytes seal(const Envelope& envelope, const RoomKey& key, std::optional<Incarnation> receiver = {});
/// None unless the datagram is whole, made with this key, and of that kind.
std::optional<Envelope> unseal(ByteView datagram, const RoomKey& key,
                               std::optional<Incarnation> receiver = {});
bool is_bulk(ByteView datagram);

}  // namespace tutti::sync
