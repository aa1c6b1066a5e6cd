#pragma once

#include "sync/server/session_store.h"
#include "sync/server/sqlite.h"

namespace tutti::sync {

/// The sessions of one server, in a file or in memory.
class SqliteStore : public SessionStore {
public:
    /// An empty path keeps them in memory. A file of an older schema is brought up to date.
    explicit SqliteStore(const std::string& path, StoreLimits limits = {});

    std::variant<SessionObject, JoinRefusal> join(const Join& join,
                                                  std::chrono::sys_seconds now) override;
    void leave(const std::string& key, const Identity& identity) override;
    std::optional<Seat> find(const relay::Token& token, std::chrono::sys_seconds now) override;
    Census census(std::chrono::sys_seconds now) override;

private:
    std::variant<PeerId, JoinRefusal> id_for(const Join& join, std::chrono::sys_seconds now);
    SessionObject load(const std::string& key, std::int64_t now);

    Database database_;
    StoreLimits limits_;
};

}  // namespace tutti::sync
