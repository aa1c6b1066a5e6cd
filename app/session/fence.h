#pragma once

#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "sync/net/udp_socket.h"

namespace tutti::app {

/// From where an address can be reached.
enum class Reach { this_machine, this_network, anyone };

/// Any name but "localhost" counts as public, as it is not looked up.
Reach reach_of(const std::string& host);
/// The same, but that a public address among `own_ips`, or in the IPv6 subnet of one, is in this
/// network: whatever guards it from the world does not guard it from us.
Reach reach_from_here(const std::string& ip,
                      const std::vector<std::string>& own_ips = sync::interface_ips());

/// Where the user has agreed to be sent, beside the public internet.
struct Trust {
    /// As what they named themselves points there.
    std::set<Reach> places;
    /// By consent. Each is as in a URL, with any port.
    std::set<std::string> hosts;
};

/// Keeps a film that someone else chose out of this machine and its network. It judges the address
/// of each connection, so neither a name, a redirect nor a URL in the manifest gets round it. All
/// methods are thread-safe.
class Fence {
public:
    explicit Fence(Trust trust) : trust_(std::move(trust)) {}

    /// Fit for NetworkOptions::may_connect.
    bool lets_through(const std::string& host, const std::string& ip);
    /// The first host that it has not.
    std::optional<std::string> stopped() const;

private:
    const Trust trust_;
    mutable std::mutex mutex_;
    std::optional<std::string> stopped_;  // guarded by mutex_
};

}  // namespace tutti::app
