#include "app/viewer/sound_rest.h"

namespace tutti::app {

SoundRest::Advice SoundRest::step(WallTime now, bool is_still, bool is_alone) {
    if (!is_still) moved_at_ = now;
    const Duration still_for = now - moved_at_;
    const bool needs_device = still_for < (is_alone ? tuning_.alone : tuning_.in_company);
    if (!needs_device) awake_at_ = now + tuning_.wake_up;
    const bool is_slow = now < awake_at_ || still_for >= tuning_.in_company - tuning_.warning;
    return {needs_device, is_slow ? tuning_.wake_up : 0s};
}

}  // namespace tutti::app
