#pragma once

#include "sync/server/redis.h"
#include "sync/server/session_store.h"

namespace tutti::sync {

/// Sessions that several servers share. Each operation is one script, which Redis runs atomically.
class RedisStore : public SessionStore {
public:
    /// Throws Error unless Redis answers now. Later, it reconnects as needed.
    explicit RedisStore(RedisUrl url, StoreLimits limits = {});

    std::variant<SessionObject, JoinRefusal> join(const Join& join,
                                                  std::chrono::sys_seconds now) override;
    void leave(const std::string& key, const Identity& identity) override;
    std::optional<Seat> find(const relay::Token& token, std::chrono::sys_seconds now) override;
    Census census(std::chrono::sys_seconds now) override;

private:
    Redis::Words evaluate(std::string_view script, const Redis::Words& arguments);

    RedisUrl url_;
    StoreLimits limits_;
    std::optional<Redis> redis_;
    std::string failure_;
    WallTime next_attempt_;
};

}  // namespace tutti::sync
