#pragma once

#include <optional>

#include "base/time.h"
#include "sync/server/sqlite.h"
#include "sync/session_object.h"

namespace tutti::sync {

struct StoreLimits {
    /// Each request renews the session for this long, so one in use never expires.
    std::chrono::seconds session_life = 6h;
    /// Viewers ask again every half minute. An address is listed this long after its last request.
    std::chrono::seconds address_life = 5min;
    /// Numbers are never given out twice, so this counts all who ever joined.
    PeerId most_peers = 4096;
};

/// The session objects, in SQLite. Throws Error when the database fails.
class SessionStore {
public:
    /// An empty path keeps them in memory.
    explicit SessionStore(const std::string& path, StoreLimits limits = {});

    /// Creates the session and adds the peer, as far as they are new. None if the session is full.
    std::optional<SessionObject> join(const std::string& key, const SessionObject::Identifier& peer,
                                      std::chrono::sys_seconds now);
    /// Expires the peer's address at once.
    void leave(const std::string& key, const Address& peer);

private:
    void create_schema();
    SessionObject load(const std::string& key, std::int64_t now);

    Database database_;
    StoreLimits limits_;
};

}  // namespace tutti::sync
