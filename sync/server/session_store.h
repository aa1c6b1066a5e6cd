#pragma once

#include <variant>

#include "sync/server/limits.h"
#include "sync/session_object.h"
#include "sync/wire/relay.h"

namespace tutti::sync {

/// What tells a session's entries apart: a token, or for a peer that has none, its address.
class Identity {
public:
    /// Only a hash is kept, so that a copy of the store lets nobody pose as a peer.
    explicit Identity(const relay::Token& token);
    explicit Identity(const Address& address) : text_(to_string(address)) {}

    const std::string& text() const { return text_; }

private:
    std::string text_;
};

/// One peer's place in one session.
struct Seat {
    std::string key;
    PeerId id = 0;

    auto operator<=>(const Seat&) const = default;
};

struct Join {
    std::string key;
    Identity identity;
    std::vector<Address> addresses;
    std::string nat;
    /// Granted to a new entry if the session never gave it out.
    PeerId former_id = 0;
    /// Whether the peer may be the only one listed.
    bool create = true;
};

enum class JoinRefusal { no_session, session_full, server_full };

struct Census {
    std::int64_t rooms = 0;
    std::int64_t peers = 0;
};

/// Keeps the session objects. Every method throws Error when the database fails.
class SessionStore {
public:
    virtual ~SessionStore() = default;

    /// Creates the session and the entry as far as they are new, and renews both, in one step.
    virtual std::variant<SessionObject, JoinRefusal> join(const Join& join,
                                                          std::chrono::sys_seconds now) = 0;
    /// Expires the peer's addresses at once.
    virtual void leave(const std::string& key, const Identity& identity) = 0;
    /// Where the peer with this token is listed.
    virtual std::optional<Seat> find(const relay::Token& token, std::chrono::sys_seconds now) = 0;
    /// Counts what is kept, which includes peers who are gone.
    virtual Census census(std::chrono::sys_seconds now) = 0;
};

/// An entry's addresses as the stores keep them, and back.
std::string address_list(const std::vector<Address>& addresses);
std::vector<SessionObject::Identifier> identifiers_of(std::string_view address_list,
                                                      const std::string& nat);

}  // namespace tutti::sync
