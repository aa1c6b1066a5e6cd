#pragma once

#include <cstdint>

#include "base/time.h"
#include "sync/address.h"

// Everything that a client could use up. docs/server.md states the same figures.

namespace tutti::sync {

struct StoreLimits {
    /// Each request renews the session for this long, so one in use never expires.
    std::chrono::seconds session_life = 6h;
    /// Viewers ask again every half minute. An address is listed this long after its last request.
    std::chrono::seconds address_life = 5min;
    /// Numbers are never given out twice, so this counts all who ever joined a session.
    PeerId most_peers = 4096;
    std::int64_t most_rooms = 100'000;
    /// In all sessions together, which bounds the size of the store.
    std::int64_t most_entries = 500'000;
};

struct HttpLimits {
    /// The request line and the headers. No route takes a body.
    std::uint32_t request_bytes = 8192;
    /// A thousand viewers behind one address renew 33 times a second.
    double requests_per_s = 200;
    /// The operator's own tools are no strangers.
    double loopback_requests_per_s = 20'000;
    int connections = 16'384;
    int connections_per_client = 2048;
    /// Large replies, such as a crowd's list, that wait in memory for their clients to take them.
    std::size_t unsent_bytes = std::size_t{128} << 20;
    /// For a whole request, so that dribbling it gains nothing.
    Duration request_time = 10s;
    /// Between requests, between packets of a tunnel, and for taking each piece of a reply.
    Duration idle_time = 60s;
};

struct RelayLimits {
    bool enabled = true;
    /// What one peer may send: enough for a host to feed a film to a friend or two.
    double peer_kbit_per_s = 16'000;
    double total_kbit_per_s = 200'000;
    /// To one source, which may be forged. A thousand viewers behind one address need half.
    double answers_per_s = 200;
    /// Peers bind again every 10 s.
    Duration binding_life = 60s;
    /// A cookie is good in the slot of its making and in the next.
    Duration cookie_slot = 5min;
};

}  // namespace tutti::sync
