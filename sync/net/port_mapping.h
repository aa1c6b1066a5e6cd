#pragma once

#include <mutex>
#include <thread>

#include "base/error.h"
#include "sync/address.h"

namespace tutti::sync {

/// Asks the router, by UPnP, to forward a UDP port for as long as this object lives.
class PortMapping {
public:
    /// Returns at once. The router is sought only through the interface that has `local`'s IP.
    /// `notify` hears, in plain words, whether it worked.
    PortMapping(Address local, Notify notify);

    /// The router's public address and port, once it has agreed. Thread-safe.
    std::optional<Address> outside() const;

private:
    void keep_up(std::stop_token stop);

    const Address local_;
    const Notify notify_;
    mutable std::mutex mutex_;
    std::optional<Address> outside_;  // guarded by mutex_
    std::jthread thread_;
};

}  // namespace tutti::sync
