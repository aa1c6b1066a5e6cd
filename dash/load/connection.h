#pragma once

#include <atomic>
#include <span>
#include <stop_token>

#include "dash/manifest/locate.h"
#include "dash/net/fetcher.h"

namespace tutti::dash {

struct RetryPolicy {
    /// For a fault of the one segment, on each base URL. The buffer hides this many tries.
    int attempts = 3;
    /// The wait doubles from the first value to the second.
    Duration first_delay = 100ms;
    Duration longest_delay = 2s;
    /// For a fault of the network or the server, where skipping ahead would only lose film.
    Duration outage_patience = 120s;
};

/// A representation in its period.
struct Rung {
    const Period& period;
    const Representation& representation;
    /// The rungs that could stand in for it. It may be among them.
    std::span<const Representation* const> ladder;
};

/// One track's way to its servers: fail-over between base URLs, retries, and waiting out outages.
class Connection {
public:
    /// `link_bytes` counts the bytes of every connection on the link.
    Connection(const NetworkOptions& network, RetryPolicy retry,
               std::atomic<std::uint64_t>& link_bytes, Notify notify);

    /// The request for a resource of the rung, at the base URL that worked last.
    Request request(const Rung& rung, const Resource& resource) const;
    /// The same for a media segment, whose start playback reaches at `due`.
    Request request(const Rung& rung, Kind kind, const SegmentAddress& address, WallTime due) const;
    /// One attempt.
    Response get(Request request, std::stop_token stop);

    /// Repeats `attempt` until it returns. `others_load` tells whether the server delivers anything
    /// else. Throws FetchError if the resource is at fault, Error after too long an outage, or
    /// Cancelled.
    void persist(const Rung& rung, const std::function<void()>& attempt,
                 const std::function<bool(const FetchError&)>& others_load, std::stop_token stop);

    /// One round of the above. Throws FetchError if it fails at every base URL.
    void attempt_each_base(const Rung& rung, const std::function<void()>& attempt);

    std::uint64_t link_bytes() const { return link_bytes_; }

private:
    Fetcher fetcher_;
    RetryPolicy retry_;
    std::atomic<std::uint64_t>& link_bytes_;
    Notify notify_;
    std::size_t base_ = 0;
    bool has_answered_ = false;
};

}  // namespace tutti::dash
