#pragma once

#include <functional>
#include <map>
#include <memory>
#include <random>

#include "sync/peer.h"

namespace tutti::test {

struct Weather {
    Duration delay = 20ms;
    Duration jitter{};  // added at random, so it also reorders
    double loss = 0;
    double duplication = 0;
};

/// Whole peers on a virtual clock and a virtual network. Each has a clock with its own epoch.
class Simulation {
public:
    struct Node {
        WallTime local(WallTime time) const { return time + offset; }

        Duration offset;
        sync::Peer peer;
        bool online = true;
        std::vector<std::string> notices;
        /// Stands for the player, and is called at every step with the node's own time.
        std::function<void(WallTime)> play;
    };

    explicit Simulation(Weather network = {}, std::uint64_t seed = 1)
        : weather(network), random_(seed) {}

    /// Adds a peer, which knows of all before it as if from the session object.
    Node& join(sync::PeerOptions options = {}, std::uint8_t key = 0);
    void run(Duration span);
    /// Returns whether the condition came true within the span.
    bool run_until(Duration span, const std::function<bool()>& condition);

    void steer(Node& node, const sync::Command& command) const {
        node.peer.handle_command(node.local(now), command);
    }
    MediaTime reference(const Node& node) const {
        return node.peer.state()->position_at(node.local(now));
    }

    WallTime now{1h};
    Weather weather;
    /// Whether a datagram can pass between two ids.
    std::function<bool(sync::PeerId, sync::PeerId)> connected = [](auto, auto) { return true; };
    std::vector<std::unique_ptr<Node>> nodes;

private:
    struct Flight {
        sync::PeerId from;
        sync::Datagram datagram;
    };

    void step();
    void flush(sync::PeerId id);

    std::mt19937_64 random_;
    std::multimap<WallTime, Flight> flights_;
};

}  // namespace tutti::test
