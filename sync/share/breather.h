#pragma once

#include <algorithm>
#include <optional>

#include "base/time.h"

namespace tutti::sync::share {

/// Bulk data fills the queue in front of a slow uplink, which delays our messages one way only, and
/// so would skew the neighbours' idea of our clock. They go by the quickest recent message. So
/// every few seconds of sending we let the queue run empty, and send one then.
class Breather {
public:
    void note_sending(WallTime now) { due_ = due_.value_or(now + period); }
    /// While resting. Returns whether that is over, and the neighbours should be sent the time.
    bool rest(WallTime now, bool has_data_in_flight) {
        if (has_data_in_flight && now < *due_ + longest_rest) return false;
        due_.reset();
        return true;
    }
    /// For a new neighbour, who knows nothing of our clock yet.
    void hurry(WallTime now) {
        if (due_) due_ = std::min(*due_, now);
    }

    bool is_resting(WallTime now) const { return due_ && now >= *due_; }

private:
    static constexpr Duration period = 3s;
    /// What has not drained by then was sent to someone who has gone.
    static constexpr Duration longest_rest = 1s;

    std::optional<WallTime> due_;
};

}  // namespace tutti::sync::share
