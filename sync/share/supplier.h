#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <thread>

#include "sync/share/chunk.h"

namespace tutti::sync::share {

/// Reads and signs the host's chunks, each on a thread of its own, as one that must be encoded
/// takes a while. Use it from one thread.
class Supplier {
public:
    /// Returns the chunk without its signature. It may throw Cancelled, and nothing else.
    using Read = std::function<std::variant<Chunk, Refusal>(const std::string&, std::stop_token)>;
    using Deliver = std::function<void(const std::string&, const Outcome&)>;

    Supplier(const SigningKey& key, Read read, Deliver deliver)
        : key_(key), read_(std::move(read)), deliver_(std::move(deliver)) {}

    /// Begins to read these, and gives up on all others. It never waits.
    void work_on(const std::vector<std::string>& names);

private:
    struct Job {
        std::string name;
        std::atomic<bool> is_done = false;
        std::jthread thread;
    };

    void run(Job& job, const std::stop_token& stop) const;

    SigningKey key_;
    Read read_;
    Deliver deliver_;
    std::list<Job> jobs_;
};

}  // namespace tutti::sync::share
