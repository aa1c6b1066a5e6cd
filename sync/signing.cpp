#include "sync/signing.h"

#include <algorithm>

#include <sodium.h>

#include "sync/room_key.h"

namespace tutti::sync {
namespace {

Bytes with_purpose(std::string_view purpose, ByteView statement) {
    Bytes bytes(purpose.begin(), purpose.end());
    bytes.push_back(0);
    bytes.insert(bytes.end(), statement.begin(), statement.end());
    return bytes;
}

}  // namespace

SigningKey SigningKey::generate() {
    std::array<std::uint8_t, crypto_sign_SEEDBYTES> seed{};
    fill_randomly(seed);
    SigningKey key;
    crypto_sign_seed_keypair(key.public_.data(), key.secret_.data(), seed.data());
    return key;
}

Signature SigningKey::sign(std::string_view purpose, ByteView statement) const {
    const Bytes text = with_purpose(purpose, statement);
    Signature signature{};
    crypto_sign_detached(signature.data(), nullptr, text.data(), text.size(), secret_.data());
    return signature;
}

bool verify(const PublicKey& key, std::string_view purpose, ByteView statement,
            const Signature& signature) {
    const Bytes text = with_purpose(purpose, statement);
    return crypto_sign_verify_detached(signature.data(), text.data(), text.size(), key.data()) == 0;
}

KeyPrint print_of(const PublicKey& key) {
    KeyPrint print{};
    std::copy_n(hash_of(key).begin(), print.size(), print.begin());
    return print;
}

std::array<std::uint8_t, 32> hash_of(ByteView bytes) {
    std::array<std::uint8_t, 32> hash{};
    crypto_generichash(hash.data(), hash.size(), bytes.data(), bytes.size(), nullptr, 0);
    return hash;
}

}  // namespace tutti::sync
