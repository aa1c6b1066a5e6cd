#include "app/cli/server_options.h"

#include "app/cli/address_reader.h"
#include "base/text.h"

namespace tutti::app {
namespace {

void add_limits(Command& command, sync::ServerOptions& server) {
    const auto limit = [&](const std::string& name, const std::string& form, auto& target,
                           Command::Range range, std::string_view help) {
        command.number(name, form, target, range, fmt::format("{} (default: {})", help, target));
    };
    sync::HttpLimits& http = server.http_limits;
    command.group("Limits");
    limit("--max-rooms", "N", server.store_limits.most_rooms, {1, 1e9}, "Sessions");
    limit("--max-peers", "N", server.store_limits.most_peers, {1, 65535},
          "Peers who ever joined one session");
    limit("--max-total-peers", "N", server.store_limits.most_entries, {1, 1e9},
          "The same, in all sessions");
    limit("--max-connections", "N", http.connections, {1, 1e6}, "Open connections");
    limit("--max-connections-per-ip", "N", http.connections_per_client, {1, 1e6},
          "The same, from one address");
    command.parsed("--max-request-rate", "N",
                   fmt::format("Requests a second from one address (default: {}; {} from loopback)",
                               http.requests_per_s, http.loopback_requests_per_s),
                   [&http](const std::string& text) {
                       const auto rate = parse_number<unsigned>(text).value_or(0);
                       http.requests_per_s = http.loopback_requests_per_s = rate;
                       return rate > 0;
                   });
    limit("--max-relay-rate", "KBIT", server.relay_limits.peer_kbit_per_s, {8, 1e9},
          "What one peer may send through the relay, in kbit/s");
    limit("--max-total-relay-rate", "KBIT", server.relay_limits.total_kbit_per_s, {8, 1e9},
          "The same, for all peers");
}

}  // namespace

void add_options(Command& command, Serve& settings) {
    sync::ServerOptions& server = settings.server;
    command.parsed(
        "--listen", "ADDR:PORT",
        fmt::format("Where to listen, for HTTP and UDP (default: {})", to_string(server.listen)),
        address_into(server.listen));
    command.parsed("--alternate", "ADDR:PORT",
                   "A second address and port, so that viewers can tell their kind of NAT",
                   address_into(server.alternate));
    command.text("--store", "FILE|redis://ADDR:PORT", server.store,
                 "Keep sessions in this SQLite file, or share them in Redis (default: in memory)");
    command.text("--media", "DIR", server.media, "Serve the streams in this folder");
    Option certificate = command.text("--cert", "FILE", server.certificate,
                                      "Speak HTTPS with this certificate chain, in PEM");
    command.text("--key", "FILE", server.key, "The certificate's private key, in PEM")
        .needs("--cert");
    certificate.needs("--key");
    command.flag("--behind-proxy", server.behind_proxy,
                 "Trust X-Forwarded-For and X-Forwarded-Proto");
    command.flag(
        "--no-relay", [&server] { server.relay_limits.enabled = false; },
        "Pass no packets between viewers");
    add_limits(command, server);
}

}  // namespace tutti::app
