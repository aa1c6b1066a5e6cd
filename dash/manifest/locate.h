#pragma once

#include <optional>

#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// A segment as the manifest announces it. Its URL is relative to the representation's base.
struct SegmentAddress {
    Resource resource;
    MediaTime start;
    MediaTime end;
};

/// The period that holds `time` or, between periods, the next one. Null after the last.
const Period* period_at(const Manifest& manifest, MediaTime time);

/// The segment that holds `time` or, in a gap, the next one. None after the period's last.
std::optional<SegmentAddress> locate(const Period& period, const Representation& representation,
                                     MediaTime time);

std::optional<Resource> initialization_of(const Representation& representation);

MediaTime position_of(const Period& period, const Addressing& addressing, Ticks time);

/// What to add to a timestamp inside the media to get its position in the film.
Duration media_offset(const Period& period, const Representation& representation);

}  // namespace tutti::dash
