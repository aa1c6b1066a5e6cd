#pragma once

#include "base/time.h"

namespace tutti::app {

/// What concerns one viewer's ears alone, and lasts from film to film.
struct Comfort {
    static constexpr Duration least_delay = -40ms;
    static constexpr Duration most_delay = 2s;

    int volume = 100;  // percent
    bool muted = false;
    /// Output latency that the system does not report.
    Duration sound_delay{};
};

}  // namespace tutti::app
