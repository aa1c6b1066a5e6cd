#pragma once

#include <atomic>
#include <string>

#include "sync/server/session_store.h"

namespace tutti::sync {

/// What a server has done since it started. Any thread may count.
struct Metrics {
    using Count = std::atomic<std::int64_t>;

    Count connections;
    Count tunnels;
    Count bindings;

    Count requests;
    Count requests_limited;
    Count requests_malformed;
    Count connections_refused;
    Count connections_timed_out;
    Count joins;
    Count joins_refused;
    Count store_failures;
    Count stun_answers;
    Count datagrams_malformed;
    Count datagrams_limited;
    Count relay_packets;
    Count relay_bytes;
    Count relay_limited;
};

/// In the text format of Prometheus. There is no census while the store is down.
std::string metrics_text(const Metrics& metrics, const std::optional<Census>& census);

}  // namespace tutti::sync
