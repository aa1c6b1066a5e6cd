#pragma once

#include "dash/media/segment.h"

namespace tutti::dash {

/// The segment with one more layer, which shares the lower ones rather than copying them.
Segment with_layer(const SegmentPtr& lower, Samples layer);

/// Whether the layer has a frame for each picture of the segment, and the two can be joined. A
/// mismatch would decode to wrong pictures and no error.
bool fits_onto(const Segment& lower, const Samples& layer);

/// One packet for each picture, with all its layers. A segment without layers is returned as it is.
SegmentPtr joined(const SegmentPtr& segment);

SegmentPtr base_layer(SegmentPtr segment);

}  // namespace tutti::dash
