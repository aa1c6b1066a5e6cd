#pragma once

#include <algorithm>

#include "base/time.h"

namespace tutti::dash {

/// What an open HTTP/1 connection is worth. Giving up a download closes it, and a new one spends
/// several round trips on its handshake and slow start. So at a seek, a download that is nearly
/// done is better finished, though nobody wants it any more.
class Warmth {
public:
    void record(Duration until_first_byte, Duration until_last) {
        round_trip_ = std::min(round_trip_, until_first_byte);
        last_download_ = until_last;
    }

    /// How much longer to wait for a download that has taken `spent` so far.
    Duration grace(Duration spent) const {
        if (round_trip_ == Duration::max()) return 0s;
        const Duration worth = std::min(round_trips_saved * round_trip_, longest_grace);
        return last_download_ - spent < worth ? worth : 0s;
    }

private:
    static constexpr int round_trips_saved = 4;
    /// Quitting waits for it too.
    static constexpr Duration longest_grace = 300ms;

    Duration round_trip_ = Duration::max();
    Duration last_download_{};
};

}  // namespace tutti::dash
