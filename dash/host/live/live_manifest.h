#pragma once

#include <span>

#include "base/date_time.h"
#include "dash/host/live/listing.h"

namespace tutti::dash::host::live {

/// A segment to encode, a manifest to learn of it, its way through the room, and a reserve.
inline constexpr Duration suggested_delay = 4s;

struct Timing {
    UtcTime start;
    UtcTime now;
    Duration window{};
    bool has_ended = false;
};

/// The MPD for tracks that all have a segment. It stays dynamic after the end, because positions
/// and a room's fingerprint of the film both rest on its start time.
std::string manifest_text(std::span<const Listing> tracks, const Timing& timing);

}  // namespace tutti::dash::host::live
