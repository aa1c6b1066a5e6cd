#pragma once

#include <functional>
#include <map>
#include <memory>
#include <random>

#include "sync/peer.h"

namespace tutti::sync::sim {

struct Weather {
    Duration delay = 20ms;
    Duration jitter{};  // added at random, so it also reorders
    double loss = 0;
    double duplication = 0;
};

/// Whole peers on a virtual clock and a virtual network. Each has a clock with its own epoch.
class Network {
public:
    struct Node {
        WallTime local(WallTime time) const { return time + offset; }
        Address address() const;

        PeerId id;
        Duration offset;
        Peer peer;
        /// How much its monotonic clock gains in a second.
        double drift = 0;
        bool online = true;
        /// Its clock stands still too.
        bool asleep = false;
        /// Another number gives it another address.
        int home = 1;
        /// With the IPv4 and UDP headers.
        std::uint64_t bytes_sent = 0;
        std::vector<std::string> notices;
        /// Stands for the player, and is called at every step with the node's own time.
        std::function<void(WallTime)> play;
    };

    explicit Network(Weather conditions = {}, std::uint64_t seed = 1)
        : weather(conditions), random_(seed) {}

    /// Adds a peer that knows of nobody.
    Node& add(PeerOptions options = {}, std::uint8_t key = 0);
    /// Adds a peer, which knows of all before it as if from the session object.
    Node& join(PeerOptions options = {}, std::uint8_t key = 0);
    /// Hands the session object to every peer.
    void introduce_all();

    void run(Duration span);
    /// Returns whether the condition came true within the span.
    bool run_until(Duration span, const std::function<bool()>& condition);

    void steer(Node& node, const Command& command) const {
        node.peer.handle_command(node.local(now), command);
    }
    MediaTime reference(const Node& node) const {
        return node.peer.state()->position_at(node.local(now));
    }

    WallTime now{1h};
    Weather weather;
    /// Whether a datagram can pass directly from one id to another.
    std::function<bool(PeerId, PeerId)> connected = [](auto, auto) { return true; };
    /// It reaches everyone who is online, and takes twice as long.
    bool has_relay = false;
    /// Sees each datagram that is sent, and may change it.
    std::function<void(PeerId from, Datagram&)> tap;
    std::vector<std::unique_ptr<Node>> nodes;

private:
    struct Flight {
        Node* to;
        Datagram datagram;  // with the route that it comes by
    };

    Contacts contacts() const;
    void step();
    void flush(Node& node);
    void launch(Node& from, Datagram datagram);

    std::mt19937_64 random_;
    std::multimap<WallTime, Flight> flights_;
};

}  // namespace tutti::sync::sim
