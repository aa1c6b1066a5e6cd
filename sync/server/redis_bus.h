#pragma once

#include <mutex>
#include <set>
#include <thread>

#include "base/descriptor.h"
#include "base/error.h"
#include "sync/server/redis.h"
#include "sync/server/session_store.h"

namespace tutti::sync {

/// Joins the relays of the servers that share a Redis. Each seat is a pub/sub channel, to which the
/// server that has it bound subscribes. The methods never wait; while Redis is away, packets are
/// lost and subscriptions are made up for later.
class RedisBus {
public:
    /// Called on the bus's thread, about seats that are claimed here.
    struct Listener {
        std::function<void(const Seat&, const relay::Data&)> on_data;
        std::function<void(const Seat&)> on_claimed_elsewhere;
    };

    RedisBus(RedisUrl url, Listener listener, Notify notify);

    void claim(const Seat& seat);
    void release(const Seat& seat);
    void forward(const Seat& to, const relay::Data& data);

private:
    void publish(const Seat& seat, ByteView packet);
    void wake() const;
    void keep_up(std::stop_token stop);
    void exchange(Redis& subscriber, Redis& publisher, const std::stop_token& stop);
    void handle_reply(const Redis::Words& reply) const;

    const RedisUrl url_;
    const Listener listener_;
    const Notify notify_;
    /// Starts each message, so that a server can ignore its own.
    const std::string signature_;
    const Descriptor wakeup_;

    std::mutex mutex_;
    std::set<std::string> channels_;        // guarded by mutex_
    std::set<std::string> changed_;         // guarded by mutex_; Redis is yet to hear of these
    std::vector<Redis::Words> to_publish_;  // guarded by mutex_
    std::jthread thread_;
};

}  // namespace tutti::sync
