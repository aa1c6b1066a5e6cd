#include "sync/nat/gateway.h"

#include <algorithm>

namespace tutti::sync {

Gateway::Gateway(const Address& server, const std::optional<Address>& stun, relay::Token token,
                 std::uint64_t seed)
    : server_(server),
      probe_(stun ? std::vector{*stun, server} : std::vector{server}, seed),
      relay_(token) {}

void Gateway::set_addresses(std::vector<Address> local, std::optional<Address> forwarded) {
    if (local != probe_.local() && relay_.carrier() != Carrier::none) relay_.rebind();
    probe_.set_local(std::move(local));
    forwarded_ = std::move(forwarded);
}

std::optional<Datagram> Gateway::handle(WallTime now, const std::optional<Address>& from,
                                        ByteView bytes) {
    if (auto packet = !from || from == server_ ? relay::decode(bytes) : std::nullopt) {
        auto* data = std::get_if<relay::Data>(&*packet);
        if (data != nullptr && data->peer != 0)
            return Datagram{{.relayed = data->peer}, std::move(data->payload)};
        if (data == nullptr) relay_.handle(from ? Carrier::udp : Carrier::tunnel, *packet);
        return std::nullopt;
    }
    if (!from) return std::nullopt;
    if (const auto message = decode_stun(bytes)) {
        probe_.handle(now, *from, *message);
        return std::nullopt;
    }
    return Datagram{{*from}, {bytes.begin(), bytes.end()}};
}

std::vector<Gateway::Transmission> Gateway::poll(WallTime now, std::vector<Datagram> datagrams) {
    std::vector<Transmission> out;
    if (auto request = probe_.poll(now)) datagrams.push_back(std::move(*request));
    for (const auto& [carrier, bind] : relay_.poll(now)) out.push_back(to_server(carrier, bind));
    for (auto& [route, bytes] : datagrams) {
        if (route.relayed == 0) {
            out.push_back({std::move(route.address), std::move(bytes)});
        } else if (carrier() != Carrier::none) {
            out.push_back(to_server(carrier(), relay::Data{route.relayed, std::move(bytes)}));
        }
    }
    return out;
}

Listing Gateway::listing() const {
    Listing listing{relay_.token(), {}, probe_.nat(), relay_.rejections()};
    const auto add = [&listing](const std::optional<Address>& address) {
        if (address && std::ranges::count(listing.addresses, *address) == 0)
            listing.addresses.push_back(*address);
    };
    add(forwarded_);
    add(probe_.mapped());
    for (const Address& address : probe_.local()) add(address);
    return listing;
}

Gateway::Transmission Gateway::to_server(Carrier carrier, const relay::Packet& packet) const {
    return {carrier == Carrier::udp ? std::optional(server_) : std::nullopt, encode(packet)};
}

}  // namespace tutti::sync
