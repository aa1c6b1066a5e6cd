#pragma once

#include "dash/manifest/locate.h"

// What can be told of a live segment that its rung's timeline does not list yet.

namespace tutti::dash {

/// The edge by which the segment that begins at `time` should be listed.
MediaTime expected_listing(const Representation& rung, MediaTime time);

/// The rung with one more segment, if the next that it needs is the one that another rung lists as
/// `model`. FFmpeg writes its manifest between the rungs, so all but one are a segment behind.
std::optional<Representation> anticipating(const Period& period, const Representation& rung,
                                           const SegmentAddress& model);

}  // namespace tutti::dash
