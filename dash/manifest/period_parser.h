#pragma once

#include "base/xml.h"
#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// Reads the adaptation sets of a manifest's periods, and resolves what they inherit.
class PeriodParser {
public:
    PeriodParser(xml::Element mpd, std::string manifest_url);

    /// Throws Error, also once the manifest as a whole has grown beyond its limits.
    std::vector<AdaptationSet> sets_of(xml::Element period);

private:
    Representation refine(xml::Element element, Representation inherited);
    AdaptationSet parse_set(xml::Element element, const Representation& inherited);

    std::string manifest_url_;
    std::size_t resolved_bytes_ = 0;
    Representation common_;
};

}  // namespace tutti::dash
