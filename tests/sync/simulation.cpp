#include "tests/sync/simulation.h"

namespace tutti::test {
namespace {

sync::Address address_of(sync::PeerId id) {
    return {"sim", id};
}

}  // namespace

Simulation::Node& Simulation::join(sync::PeerOptions options, std::uint8_t key) {
    const Duration offset = static_cast<int>(random_() % 100'000) * 997ms;
    nodes.push_back(std::make_unique<Node>(
        Node{offset, sync::Peer(std::move(options), {.secret = {key}}, random_(), now + offset)}));
    std::vector<sync::Contact> contacts;
    for (std::size_t id = 1; id <= nodes.size(); ++id)
        contacts.push_back(
            {static_cast<sync::PeerId>(id), address_of(static_cast<sync::PeerId>(id))});
    nodes.back()->peer.handle_contacts(now + offset, contacts.back().id, contacts);
    return *nodes.back();
}

void Simulation::run(Duration span) {
    run_until(span, [] { return false; });
}

bool Simulation::run_until(Duration span, const std::function<bool()>& condition) {
    for (const WallTime end = now + span; now < end; step()) {
        if (condition()) return true;
    }
    return false;
}

void Simulation::step() {
    const WallTime next = now + 10ms;
    while (!flights_.empty() && flights_.begin()->first <= next) {
        const auto flight = flights_.extract(flights_.begin());
        const auto& [from, datagram] = flight.mapped();
        now = flight.key();
        Node& node = *nodes.at(datagram.to.port - 1U);
        if (!node.online) continue;
        node.peer.handle_datagram(node.local(now), address_of(from), datagram.bytes);
        flush(datagram.to.port);
    }
    now = next;
    sync::PeerId id = 0;
    for (const auto& node : nodes) {
        if (node->play) node->play(node->local(now));
        flush(++id);
    }
}

void Simulation::flush(sync::PeerId id) {
    Node& node = *nodes[id - 1U];
    const auto chance = [this] { return std::uniform_real_distribution<>()(random_); };
    for (const sync::Datagram& datagram : node.peer.poll_datagrams(node.local(now))) {
        if (!node.online || !connected(id, datagram.to.port)) continue;
        for (int copies = chance() < weather.duplication ? 2 : 1; copies > 0; --copies) {
            if (chance() >= weather.loss)
                flights_.emplace(now + weather.delay + scaled(weather.jitter, chance()),
                                 Flight{id, datagram});
        }
    }
    for (std::string& notice : node.peer.poll_notices()) node.notices.push_back(std::move(notice));
}

}  // namespace tutti::test
