#pragma once

#include "sync/server/http.h"
#include "sync/server/metrics.h"
#include "sync/server/throttle.h"

namespace tutti::sync {

/// Decides who a client is, and whether it gets another connection or answer. It owns no clock.
class Gate {
public:
    Gate(HttpLimits limits, bool behind_proxy, const Secret& secret, Metrics& metrics)
        : limits_(limits), behind_proxy_(behind_proxy), requests_(secret), metrics_(metrics) {}

    /// Whether there is room for a connection. If so, it counts until `leave`.
    bool enter(const std::string& ip);
    void leave(const std::string& ip);
    /// Whether there is memory for a reply. If so, it counts until `release`.
    bool reserve(std::size_t bytes);
    void release(std::size_t bytes) { unsent_bytes_ -= bytes; }
    /// Puts in the client that a trusted proxy names, and returns a refusal if it asks too often.
    std::optional<HttpReply> screen(HttpRequest& request, WallTime now);

private:
    HttpLimits limits_;
    bool behind_proxy_;
    std::map<std::string, int> connections_;
    std::size_t unsent_bytes_ = 0;
    ClientThrottles requests_;
    Metrics& metrics_;
};

}  // namespace tutti::sync
