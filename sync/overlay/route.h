#pragma once

#include "sync/address.h"

namespace tutti::sync {

/// How a datagram travels: straight to or from an address, or through the server's relay.
struct Route {
    Address address;
    PeerId relayed = 0;  // the peer at the relay's other end

    bool operator==(const Route&) const = default;
};

struct Datagram {
    Route route;
    Bytes bytes;
};

}  // namespace tutti::sync
