#pragma once

#include <array>
#include <string>
#include <vector>

#include "base/time.h"

namespace tutti::sync {

/// Random, and known to this process alone.
using Secret = std::array<std::uint8_t, 16>;

Secret random_secret();

struct Rate {
    double per_s = 0;
    /// How much unused allowance may be saved up.
    Duration burst = 10s;
};

/// A token bucket, kept as the one instant up to which its allowance is spent.
class Throttle {
public:
    /// Whether the allowance covers the cost, which is then taken from it.
    bool admit(double cost, Rate rate, WallTime now);

private:
    WallTime spent_until_ = WallTime::min();
};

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
