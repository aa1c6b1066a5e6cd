#pragma once

#include <optional>

#include "base/time.h"

namespace tutti::dash::host::live {

/// How far the encoders stay behind the present, so that a frame may come a little late.
inline constexpr Duration encoder_lag = 400ms;
/// How far ahead of the present a file or a pipe is read. Containers keep sound and picture up to
/// a second apart, and both must be there in time.
inline constexpr Duration read_ahead = 1500ms;

/// Gives the frames of one source their places in the presentation. Sound and picture move by one
/// distance, which keeps them in step. It changes when the source has fallen behind, so that the
/// source goes on from where it stalled.
class SourceClock {
public:
    /// A device cannot be ahead of the present, so its quickest frame tells the distance. That
    /// also brings a camera and a microphone together, whatever their timestamps count from.
    explicit SourceClock(bool is_device) : is_device_(is_device) {}

    /// `now` is the position that the presentation's clock has reached.
    MediaTime place(Duration stamp, MediaTime now);

private:
    bool is_device_;
    std::optional<MediaTime> origin_;  // where the stamp 0 lies
    Duration newest_ = Duration::min();
};

}  // namespace tutti::dash::host::live
