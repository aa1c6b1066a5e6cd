#include "sync/server/metrics.h"

#include <fmt/core.h>

namespace tutti::sync {

std::string metrics_text(const Metrics& metrics, const std::optional<Census>& census) {
    std::string text;
    const auto add = [&](std::string_view name, std::int64_t value, std::string_view help) {
        text += fmt::format("# HELP tutti_{0} {1}\n# TYPE tutti_{0} {2}\ntutti_{0} {3}\n", name,
                            help, name.ends_with("_total") ? "counter" : "gauge", value);
    };
    add("store_up", census ? 1 : 0, "Whether the store answers.");
    if (census) {
        add("rooms", census->rooms, "Sessions in the store.");
        add("peers", census->peers, "Entries in the store, with those of peers who are gone.");
    }
    add("connections", metrics.connections, "Open TCP connections, with tunnels.");
    add("tunnels", metrics.tunnels, "Open tunnels.");
    add("relay_bindings", metrics.bindings, "Peers bound to this server's relay.");
    add("requests_total", metrics.requests, "Well-formed HTTP requests.");
    add("requests_limited_total", metrics.requests_limited,
        "Requests over a rate or memory limit.");
    add("requests_malformed_total", metrics.requests_malformed, "Requests too large or not HTTP.");
    add("connections_refused_total", metrics.connections_refused, "Connections over a limit.");
    add("connections_timed_out_total", metrics.connections_timed_out,
        "Connections dropped as slow or idle.");
    add("joins_total", metrics.joins, "Joins and renewals that were granted.");
    add("joins_refused_total", metrics.joins_refused, "Joins of a full session or server.");
    add("store_failures_total", metrics.store_failures, "Operations that the store failed.");
    add("stun_answers_total", metrics.stun_answers, "STUN requests answered.");
    add("datagrams_malformed_total", metrics.datagrams_malformed,
        "Datagrams and tunnel packets dropped as malformed.");
    add("datagrams_limited_total", metrics.datagrams_limited,
        "Datagrams left unanswered for their source's rate.");
    add("relay_packets_total", metrics.relay_packets, "Packets that the relay passed on.");
    add("relay_bytes_total", metrics.relay_bytes, "Payload bytes that the relay passed on.");
    add("relay_limited_total", metrics.relay_limited,
        "Packets dropped for a bandwidth limit or a full tunnel.");
    return text;
}

}  // namespace tutti::sync
