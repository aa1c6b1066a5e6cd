#pragma once

#include <algorithm>

#include "base/time.h"

namespace tutti::sync {

struct Rate {
    double per_s = 0;
    /// How much unused allowance may be saved up.
    Duration burst = 10s;
};

/// A token bucket, kept as the one instant up to which its allowance is spent.
class Throttle {
public:
    /// Whether the allowance covers the cost, which is then taken from it.
    bool admit(double cost, Rate rate, WallTime now) {
        const WallTime spent =
            std::max(spent_until_, now - rate.burst) + from_seconds(cost / rate.per_s);
        if (spent > now) return false;
        spent_until_ = spent;
        return true;
    }

private:
    WallTime spent_until_ = WallTime::min();
};

}  // namespace tutti::sync
