#pragma once

#include "base/time.h"

namespace tutti::app {

struct SoundRestTuning {
    Duration alone = 3s;
    /// Longer, since the next start then comes later for everyone.
    Duration in_company = 20s;
    /// For the others to hear of that before the device is closed.
    Duration warning = 2s;
    /// Until a device that was closed can start on a given instant.
    Duration wake_up = 200ms;
};

/// Decides when a pause is long enough to let go of the sound device, which costs more than all
/// else in it.
class SoundRest {
public:
    explicit SoundRest(SoundRestTuning tuning = {}) : tuning_(tuning) {}

    struct Advice {
        bool needs_device = true;
        /// The notice that a start needs, on top of the device's latency.
        Duration wake_up{};
    };
    Advice step(WallTime now, bool is_still, bool is_alone);

private:
    SoundRestTuning tuning_;
    WallTime moved_at_;
    WallTime awake_at_;
};

}  // namespace tutti::app
