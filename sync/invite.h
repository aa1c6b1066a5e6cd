#pragma once

#include <variant>

#include "sync/room_key.h"
#include "sync/signing.h"

namespace tutti::sync {

/// All that a friend needs to join; docs/protocol.md gives the format.
struct Invite {
    /// Of the session server: http or https, with a port, and no slash at the end.
    std::string server;
    std::variant<GeneratedKey, std::string> key;
    KeyPrint host{};

    bool operator==(const Invite&) const = default;
};

std::string to_string(const Invite& invite);
/// Whether the text is meant as one, however mangled.
bool mentions_invite(std::string_view text);
/// Finds it among quotes, other words and line breaks. Throws an Error that does not repeat it.
Invite parse_invite(std::string_view text);

RoomKey room_key_of(const Invite& invite);

}  // namespace tutti::sync
