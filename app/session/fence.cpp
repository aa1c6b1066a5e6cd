#include "app/session/fence.h"

#include <algorithm>

#include "sync/address.h"

namespace tutti::app {
namespace {

/// An IPv4 address, mapped or not, is all that is known to be near. Of IPv6 it is the first half.
Bytes neighbourhood_of(const std::string& ip) {
    Bytes bytes = sync::ip_bytes(ip);
    if (bytes.size() != 16) return bytes;
    const bool is_mapped = std::ranges::count(ByteView(bytes).first(10), 0) == 10;
    return is_mapped ? Bytes(bytes.end() - 4, bytes.end())
                     : Bytes(bytes.begin(), bytes.begin() + 8);
}

}  // namespace

Reach reach_of(const std::string& host) {
    if (host == "localhost") return Reach::this_machine;
    if (!sync::is_private(host)) return Reach::anyone;
    const Bytes bytes = sync::ip_bytes(host);
    // "::", "::1" and mapped addresses end in an IPv4 address, where 0.x leads to loopback too.
    const bool ends_in_v4 =
        bytes.size() == 4 || std::ranges::count(ByteView(bytes).first(10), 0) == 10;
    const std::uint8_t network = bytes[bytes.size() - 4];
    return ends_in_v4 && (network == 127 || network == 0) ? Reach::this_machine
                                                          : Reach::this_network;
}

Reach reach_from_here(const std::string& ip, const std::vector<std::string>& own_ips) {
    const Reach reach = reach_of(ip);
    const bool is_near = std::ranges::count(own_ips, neighbourhood_of(ip), neighbourhood_of) > 0;
    return reach == Reach::anyone && is_near ? Reach::this_network : reach;
}

bool Fence::lets_through(const std::string& host, const std::string& ip) {
    const Reach reach = reach_from_here(ip);
    if (reach == Reach::anyone || trust_.places.contains(reach) || trust_.hosts.contains(host))
        return true;
    const std::scoped_lock lock(mutex_);
    if (!stopped_) stopped_ = host;
    return false;
}

std::optional<std::string> Fence::stopped() const {
    const std::scoped_lock lock(mutex_);
    return stopped_;
}

}  // namespace tutti::app
