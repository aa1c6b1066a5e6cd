#include "dash/host/live/source_clock.h"

#include <algorithm>

namespace tutti::dash::host::live {
namespace {

/// Leaves the rest of the encoders' lag for converting the frame.
constexpr Duration patience = encoder_lag - 100ms;

}  // namespace

MediaTime SourceClock::place(Duration stamp, MediaTime now) {
    newest_ = std::max(newest_, stamp);
    if (!origin_) origin_ = now - stamp;
    const Duration lateness = now - (*origin_ + stamp);
    // Waiting for a track that is stored too far behind the other would only hold both up.
    const bool can_be_helped = is_device_ || newest_ - stamp < read_ahead;
    if ((lateness > patience && can_be_helped) || (lateness < 0s && is_device_))
        origin_ = now - stamp;
    return *origin_ + stamp;
}

}  // namespace tutti::dash::host::live
