#include "sync/room_key.h"

#include <sodium.h>

#include "base/error.h"
#include "base/text.h"

namespace tutti::sync {
namespace {

void initialise_sodium() {
    if (sodium_init() < 0) throw Error("the system has no source of random numbers");
}

using Master = std::array<std::uint8_t, crypto_kdf_KEYBYTES>;

RoomKey split_and_wipe(Master& master) {
    RoomKey key;
    std::array<std::uint8_t, 16> id{};
    crypto_kdf_derive_from_key(id.data(), id.size(), 1, "tuttikey", master.data());
    crypto_kdf_derive_from_key(key.secret.data(), key.secret.size(), 2, "tuttikey", master.data());
    sodium_memzero(master.data(), master.size());
    key.room_id = to_hex(id);
    return key;
}

}  // namespace

RoomKey derive_room_key(std::string_view session_key) {
    // Friends share nothing but the key, so the salt is fixed. All of these are part of the
    // protocol.
    constexpr std::string_view salt = "tutti room key 1";
    static_assert(salt.size() == crypto_pwhash_SALTBYTES);
    constexpr unsigned passes = 2;
    constexpr std::size_t memory = std::size_t{64} << 20;

    initialise_sodium();
    session_key = trimmed(session_key);
    if (session_key.empty())
        throw Error("the session key is empty; agree on a few words with your friends");

    Master master{};
    if (crypto_pwhash(master.data(), master.size(), session_key.data(), session_key.size(),
                      reinterpret_cast<const std::uint8_t*>(salt.data()), passes, memory,
                      crypto_pwhash_ALG_ARGON2ID13) != 0) {
        throw Error("there is not enough memory to derive the room's key");
    }
    return split_and_wipe(master);
}

RoomKey derive_room_key(const GeneratedKey& key) {
    initialise_sodium();
    Master master{};
    crypto_generichash(master.data(), master.size(), key.data(), key.size(), nullptr, 0);
    return split_and_wipe(master);
}

void fill_randomly(std::span<std::uint8_t> bytes) {
    initialise_sodium();
    randombytes_buf(bytes.data(), bytes.size());
}

std::uint64_t random_number() {
    initialise_sodium();
    std::uint64_t number = 0;
    randombytes_buf(&number, sizeof number);
    return number;
}

}  // namespace tutti::sync
