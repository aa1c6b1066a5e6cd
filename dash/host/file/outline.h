#pragma once

#include "dash/host/file/source.h"

namespace tutti::dash::host {

/// Where a segment of the picture begins.
struct Border {
    Duration time{};  // as the manifest states it
    /// The segment's key frame is the first from here on.
    Duration earliest{};
};

/// What a manifest must know of a file, learnt from as little of it as will do.
struct Outline {
    Duration length{};
    Duration picture_end{};
    /// Those of the original picture's segments, and then its end. Empty if its key frames are too
    /// far apart to cut at.
    std::vector<Border> borders;
    std::vector<std::size_t> sizes;           // of those segments in bytes, as near as can be told
    std::map<int, std::int64_t> sound_rates;  // in bit/s, by stream
};

/// Throws Error, or Cancelled.
Outline outline_of(Source& source, std::stop_token stop);

/// Multiples of `step` from 0, and then `end`. The last step takes in what would be a sliver.
std::vector<Duration> even_borders(Duration step, Duration end);

/// What lies between a border and the next. The first and the last span are open, so that nothing
/// of the file is lost to them.
Span open_span(std::span<const Duration> borders, std::size_t index);

}  // namespace tutti::dash::host
