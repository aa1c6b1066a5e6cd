#pragma once

#include "dash/host/file/source.h"

namespace tutti::dash::host {

struct KeyFrame {
    /// When it is shown. An index of decoding times lets this be off by a few pictures.
    Duration time{};
    /// No later than it is shown, for certain.
    Duration earliest{};
    std::int64_t bytes_before = 0;
};

struct KeyFrames {
    std::vector<KeyFrame> list;
    std::int64_t bytes = 0;  // up to the end of the film
    /// The counts of bytes are of the whole file, rather than of the picture.
    bool counts_all_streams = false;
};

/// The picture's key frames by the file's index; none unless that covers the whole film. Throws
/// Error if it covers more than the file holds.
std::optional<KeyFrames> indexed_key_frames(Source& source);

/// The same, from reading the whole file. Throws Error if that is cut short or its clock jumps
/// back, or Cancelled.
KeyFrames scanned_key_frames(Source& source, std::stop_token stop);

/// Throws Error if a few places of a broadcast show that its clock jumps back, as no search by time
/// can then be trusted.
void check_clock(Source& source);

/// What a few places of a film tell of its picture.
struct Spacing {
    Duration longest{};   // from one key frame to the next, counted up to a limit
    double bit_rate = 0;  // at the busiest place
};

/// Throws Error, or Cancelled.
Spacing sampled_spacing(Source& source, Duration length, Duration limit, std::stop_token stop);

}  // namespace tutti::dash::host
