#pragma once

#include <array>

#include "base/bytes.h"

namespace tutti::sync {

using PublicKey = std::array<std::uint8_t, 32>;
using Signature = std::array<std::uint8_t, 64>;
/// As much of a public key's hash as an invite has room for.
using KeyPrint = std::array<std::uint8_t, 12>;

/// An Ed25519 key pair. All members hold the room's key, so only this tells one from another.
class SigningKey {
public:
    static SigningKey generate();

    const PublicKey& public_key() const { return public_; }
    /// A signature for one purpose is worthless for any other.
    Signature sign(std::string_view purpose, ByteView statement) const;

private:
    SigningKey() = default;

    PublicKey public_{};
    std::array<std::uint8_t, 64> secret_{};
};

/// A signature, with the key that is said to have made it.
struct Endorsement {
    PublicKey key{};
    Signature signature{};

    bool operator==(const Endorsement&) const = default;
};

bool verify(const PublicKey& key, std::string_view purpose, ByteView statement,
            const Signature& signature);
KeyPrint print_of(const PublicKey& key);

/// BLAKE2b.
std::array<std::uint8_t, 32> hash_of(ByteView bytes);

}  // namespace tutti::sync
