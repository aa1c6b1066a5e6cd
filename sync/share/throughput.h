#pragma once

#include <algorithm>
#include <utility>

#include "base/time.h"

namespace tutti::sync::share {

/// How fast chunks come in from all sources together, while any is asked for. A chunk that was read
/// ahead takes the player no time at all, so adaptation is told this rate instead.
class Throughput {
public:
    void add_bytes(std::size_t count) { bytes_ += static_cast<double>(count); }
    void add_busy_time(Duration span) {
        constexpr Duration half_life = 4s;
        const double kept = std::exp2(-to_seconds(span) / to_seconds(half_life));
        bytes_ *= kept;
        seconds_ = seconds_ * kept + to_seconds(span);
    }

    /// While no answer has begun. It counts once one does, less the time that went into making it:
    /// a slow encoder is no slow link, and the original needs none.
    void add_wait(Duration span) { waited_ += span; }
    void end_wait(Duration made_in) {
        add_busy_time(std::max<Duration>(0s, std::exchange(waited_, 0s) - made_in));
    }

    Duration time_for(std::size_t count) const {
        return from_seconds(static_cast<double>(count) * seconds_ / std::max(bytes_, 1.0));
    }

private:
    // A hopeful start, which the first second outweighs. So a joiner tries the original first,
    // which the host need not encode and the others have.
    double bytes_ = 250'000;
    double seconds_ = 0.01;
    Duration waited_{};
};

}  // namespace tutti::sync::share
