#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sync/address.h"

struct redisContext;

namespace tutti::sync {

struct RedisUrl {
    /// None if the text is no URL at all. Throws Error if it is one that cannot be used.
    static std::optional<RedisUrl> parse(std::string_view text);

    Address address;
    std::string user;
    std::string password;
};

/// One connection to Redis. No method waits longer than a second for it. Each throws Error with
/// the address and the reason, after which the connection is of no more use.
class Redis {
public:
    /// A command, or a reply with its lists flattened and its numbers spelled out.
    using Words = std::vector<std::string>;

    explicit Redis(const RedisUrl& url);

    Words run(const Words& command);
    /// Sends the commands together, and leaves their replies to be read.
    void send(const std::vector<Words>& commands);
    /// The whole replies that have arrived. Call it when the descriptor is readable.
    std::vector<Words> arrived();
    int descriptor() const;

private:
    void check(int result) const;
    Words words_of(void* reply) const;

    Address address_;
    std::unique_ptr<redisContext, void (*)(redisContext*)> context_;
};

}  // namespace tutti::sync
