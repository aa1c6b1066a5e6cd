#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace tutti::sync {

/// What a session key is stretched into. The key itself never leaves the machine.
struct RoomKey {
    std::string room_id;  // all that the server sees
    std::array<std::uint8_t, 32> secret{};
};

/// Argon2id: slow on purpose, because typed keys can be guessed. White space around the key is
/// ignored. Throws Error if the key is empty.
RoomKey derive_room_key(std::string_view session_key);

/// 96 random bits, which nobody can guess and which therefore need no stretching.
using GeneratedKey = std::array<std::uint8_t, 12>;
RoomKey derive_room_key(const GeneratedKey& key);

/// Both draw on the system's secure source.
void fill_randomly(std::span<std::uint8_t> bytes);
std::uint64_t random_number();

}  // namespace tutti::sync
