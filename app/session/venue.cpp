#include "app/session/venue.h"

#include <algorithm>

#include "base/text.h"
#include "sync/net/resolver.h"
#include "sync/net/udp_socket.h"

namespace tutti::app {
namespace {

/// Without a network, loopback.
std::string own_ip() {
    const std::vector<std::string> ips = sync::interface_ips();
    const auto v4 = std::ranges::find_if(
        ips, [](const std::string& ip) { return sync::ip_bytes(ip).size() == 4; });
    return v4 != ips.end() ? *v4 : ips.empty() ? "127.0.0.1" : ips.front();
}

std::unique_ptr<sync::Server> open_server(const std::optional<sync::Address>& listen,
                                          const std::string& room_id, const Notify& notify) {
    sync::ServerOptions options{.only_room = room_id};
    // Only this room can use the relay, and it carries the film for those who need it.
    options.relay_limits.peer_kbit_per_s = options.relay_limits.total_kbit_per_s;
    if (listen) {
        options.listen = *listen;
        return std::make_unique<sync::Server>(options, notify);
    }
    options.listen.host = sync::ip_bytes(own_ip()).size() == 4 ? "0.0.0.0" : "::";
    try {
        return std::make_unique<sync::Server>(options, notify);
    } catch (const Error&) {
        options.listen.port = 0;  // the usual one is taken
        return std::make_unique<sync::Server>(options, notify);
    }
}

}  // namespace

std::optional<Reach> reach_by_name(const sync::Address& address, const std::stop_token& stop) {
    try {
        return reach_of(sync::resolve(address, stop).host);
    } catch (const Error&) {
        return std::nullopt;
    }
}

Venue::Venue(const ViewerOptions& options, const std::string& room_id, const Notify& notify,
             const std::stop_token& stop) {
    dash::NetworkOptions network{.ca_file = options.stream.network.ca_file};
    if (!options.server.empty()) {
        service_ = SessionService::at(options.server, std::move(network));
        url_ = service_.root();
        reach_ = reach_by_name(service_.address, stop);
        return;
    }
    server_ = open_server(options.listen, room_id, notify);
    sync::Address address = server_->address();
    const std::uint16_t usual_port = sync::ServerOptions{}.listen.port;
    if (options.public_address && !options.listen && address.port != usual_port) {
        notify(
            fmt::format("port {} is taken, perhaps by another Tutti, so what your router forwards "
                        "there does not reach this one",
                        usual_port));
    }
    if (address.host == "0.0.0.0" || address.host == "::") address.host = own_ip();
    network.use_proxy = false;
    service_ = SessionService::at(to_string(address), std::move(network));
    if (const auto& given = options.public_address)
        outside_ = address = {given->host, given->port != 0 ? given->port : address.port};
    url_ = "http://" + to_string(address);
    reach_ = reach_by_name(address, stop);
}

std::string Venue::advice(bool names_options) const {
    if (reach_ == Reach::this_machine) return "the invite works on this machine only";
    if (outside_ && !reach_)
        return fmt::format("the invite names {}, which cannot be found; check its spelling",
                           printable(outside_->host));
    if (outside_ && reach_ == Reach::anyone) {
        return fmt::format(
            "the invite works from anywhere, if your router forwards its port {} (TCP and UDP) to "
            "port {} of this machine",
            outside_->port, service_.address.port);
    }
    if (reach() == Reach::anyone) return "the invite works from anywhere";
    if (!server_) return "the invite works in the server's own network only";
    return fmt::format(
        "the invite works in your own network; for friends elsewhere, have your router forward "
        "port {} (TCP and UDP) and give {}",
        service_.address.port,
        names_options ? "its address with --public, or name a server with --server"
                      : "its address in the settings, or name a server there");
}

}  // namespace tutti::app
