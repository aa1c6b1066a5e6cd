#pragma once

#include <span>

#include "dash/pack/track.h"

namespace tutti::dash::pack {

/// The least bit rate at which a rendition plays from any segment to the end without a stall, after
/// the manifest's @minBufferTime (ISO/IEC 23009-1, 5.3.5.2), and no less than its mean. A layer's
/// includes the layers below it.
std::int64_t bandwidth_of(const Track& track, std::size_t rendition);

/// The MPD of a finished film, whose files are in `media_folder`.
std::string manifest_text(std::span<const Track> tracks, Duration length,
                          std::string_view media_folder);

}  // namespace tutti::dash::pack
