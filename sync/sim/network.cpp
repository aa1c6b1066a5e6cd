#include "sync/sim/network.h"

namespace tutti::sync::sim {
namespace {

constexpr Duration step_time = 10ms;
constexpr std::size_t header_bytes = 28;

}  // namespace

Address Network::Node::address() const {
    return {"127.0.0." + std::to_string(home), id};
}

Network::Node& Network::add(PeerOptions options, std::uint8_t key) {
    const Duration offset = static_cast<int>(random_() % 100'000) * 997ms;
    const auto id = static_cast<PeerId>(nodes.size() + 1);
    nodes.push_back(std::make_unique<Node>(
        Node{id, offset, Peer(std::move(options), {.secret = {key}}, random_(), now + offset)}));
    nodes.back()->peer.handle_own_addresses({nodes.back()->address()});
    return *nodes.back();
}

Network::Node& Network::join(PeerOptions options, std::uint8_t key) {
    Node& node = add(std::move(options), key);
    node.peer.handle_contacts(node.local(now), node.id, contacts());
    return node;
}

void Network::introduce_all() {
    const Contacts all = contacts();
    for (const auto& node : nodes) node->peer.handle_contacts(node->local(now), node->id, all);
}

Contacts Network::contacts() const {
    std::vector<Contact> all;
    all.reserve(nodes.size());
    for (const auto& node : nodes) all.push_back({node->id, {node->address()}});
    return std::make_shared<const std::vector<Contact>>(std::move(all));
}

void Network::run(Duration span) {
    run_until(span, [] { return false; });
}

bool Network::run_until(Duration span, const std::function<bool()>& condition) {
    for (const WallTime end = now + span; now < end; step()) {
        if (condition()) return true;
    }
    return false;
}

void Network::step() {
    const WallTime next = now + step_time;
    while (!flights_.empty() && flights_.begin()->first <= next) {
        const auto flight = flights_.extract(flights_.begin());
        const auto& [node, datagram] = flight.mapped();
        now = flight.key();
        if (!node->online || node->asleep) continue;
        node->peer.handle_datagram(node->local(now), datagram.route, datagram.bytes);
        flush(*node);
    }
    now = next;
    for (const auto& node : nodes) {
        node->offset += node->asleep ? -step_time : scaled(step_time, node->drift);
        if (node->asleep) continue;
        if (node->play) node->play(node->local(now));
        flush(*node);
    }
}

void Network::flush(Node& node) {
    for (Datagram& datagram : node.peer.poll_datagrams(node.local(now))) {
        if (node.online && (datagram.route.relayed == 0 || has_relay))
            launch(node, std::move(datagram));
    }
    for (std::string& notice : node.peer.poll_notices()) node.notices.push_back(std::move(notice));
}

void Network::launch(Node& from, Datagram datagram) {
    if (tap) tap(from.id, datagram);
    from.bytes_sent += header_bytes + datagram.bytes.size();
    const bool relayed = datagram.route.relayed != 0;
    Node& to = *nodes.at((relayed ? datagram.route.relayed : datagram.route.address.port) - 1U);
    if (!relayed && (!connected(from.id, to.id) || datagram.route.address != to.address())) return;
    datagram.route = relayed ? Route{.relayed = from.id} : Route{from.address()};

    const auto chance = [this] { return std::uniform_real_distribution<>()(random_); };
    for (int copies = chance() < weather.duplication ? 2 : 1; copies > 0; --copies) {
        const Duration delay = (relayed ? 2 : 1) * weather.delay + scaled(weather.jitter, chance());
        if (chance() >= weather.loss) flights_.emplace(now + delay, Flight{&to, datagram});
    }
}

}  // namespace tutti::sync::sim
