#pragma once

#include <array>
#include <cstdint>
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

/// From the system's secure source.
std::uint64_t random_number();

}  // namespace tutti::sync
