#pragma once

#include "dash/host/file/outline.h"

namespace tutti::dash::host {

/// One segment of the picture as the file has it.
struct OriginalSegment {
    std::vector<Packet> packets;
    /// What it shows, which is what another rung must show for a switch to be seamless.
    Span span;
    bool ends_at_key = true;
};

/// A segment begins at the first key frame from its border on. If there is none before the next
/// border, as may happen in a file without an index, it carries on from the segment before. Throws
/// Error, or Cancelled.
OriginalSegment original_segment(Source& source, std::span<const Border> borders, std::size_t index,
                                 std::stop_token stop);

}  // namespace tutti::dash::host
