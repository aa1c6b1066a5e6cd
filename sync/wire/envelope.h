#pragma once

#include <optional>

#include "base/bytes.h"
#include "sync/room_key.h"

namespace tutti::sync {

/// Names one run of one peer. It is drawn at random, so no two runs share a nonce.
using Incarnation = std::uint64_t;

struct Envelope {
    Incarnation sender = 0;
    std::uint64_t counter = 0;  // rises with every datagram of that sender
    Bytes payload;

    bool operator==(const Envelope&) const = default;
};

/// Encrypts and authenticates with XChaCha20-Poly1305.
Bytes seal(const Envelope& envelope, const RoomKey& key);
/// None unless the datagram is whole, of this version and made with this key.
std::optional<Envelope> unseal(ByteView datagram, const RoomKey& key);

}  // namespace tutti::sync
