#pragma once

#include "base/xml.h"
#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// Overrides what was inherited with the SegmentBase, SegmentList or SegmentTemplate of a
/// period, an adaptation set or a representation.
Addressing parse_addressing(xml::Element parent, Addressing inherited);

}  // namespace tutti::dash
