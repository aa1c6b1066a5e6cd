#pragma once

#include <array>
#include <string>
#include <vector>

#include "sync/throttle.h"

namespace tutti::sync {

/// Random, and known to this process alone.
using Secret = std::array<std::uint8_t, 16>;

Secret random_secret();

/// Who is charged for an IP address: itself, or for IPv6 its /64, which one subscriber has whole.
std::string client_of(const std::string& ip);

/// A throttle for each client, in constant memory however many sources are forged. Clients that
/// hash alike share one, and the secret keeps anyone from choosing whose.
class ClientThrottles {
public:
    explicit ClientThrottles(const Secret& secret) : secret_(secret), throttles_(1U << 16) {}

    Throttle& of(const std::string& ip);

private:
    Secret secret_;
    std::vector<Throttle> throttles_;
};

}  // namespace tutti::sync
