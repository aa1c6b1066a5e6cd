#pragma once

#include "base/bytes.h"
#include "dash/media/segment.h"

// Raw H.264 (ITU-T H.264, Annex B), in which the public SVC data sets come.

namespace tutti::dash {

bool is_annex_b(ByteView bytes);

/// It has no timestamps, so the pictures are spaced evenly from `start`: at `frame_rate` or, if
/// that is 0, to fill `length`. Throws Error if there is no picture.
Samples demux_annex_b(ByteView initialization, ByteView media, MediaTime start, Duration length,
                      double frame_rate);

}  // namespace tutti::dash
