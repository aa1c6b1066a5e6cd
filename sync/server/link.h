#pragma once

#include <tuple>

#include "sync/address.h"

namespace tutti::sync {

using TunnelId = std::uint64_t;

/// The way that a packet came, and that an answer goes back.
struct Link {
    Address remote;
    /// The address that was asked, since a NAT lets in no answer from another. For UDP only.
    std::string local_ip;
    /// The interface of a link-local IPv6 address.
    std::uint32_t scope = 0;
    TunnelId tunnel = 0;  // 0: UDP

    bool operator==(const Link&) const = default;
    auto operator<=>(const Link& other) const {
        const auto fields = [](const Link& link) {
            return std::tie(link.tunnel, link.remote.port, link.remote.host, link.local_ip,
                            link.scope);
        };
        return fields(*this) <=> fields(other);
    }
};

}  // namespace tutti::sync
