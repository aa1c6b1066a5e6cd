#pragma once

#include "base/xml.h"
#include "dash/manifest/manifest.h"

namespace tutti::dash {

std::vector<Descriptor> parse_descriptors(xml::Element parent, std::string_view name);

/// Applies an element's ContentProtection, EssentialProperty and SupplementalProperty children.
void apply_descriptors(xml::Element element, std::string_view manifest_url,
                       Representation& representation);

}  // namespace tutti::dash
