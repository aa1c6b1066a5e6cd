#include "dash/manifest/addressing_parser.h"

#include "dash/manifest/attributes.h"

namespace tutti::dash {
namespace {

/// The schema has no negative times, but packagers write them.
constexpr std::int64_t least_time = -(std::int64_t{1} << 60);

std::shared_ptr<const Timeline> parse_timeline(xml::Element element) {
    auto timeline = std::make_shared<Timeline>();
    for (const xml::Element run : element.children("S")) {
        const std::int64_t repeats = integer_attribute(run, "r", least_time).value_or(0);
        timeline->append(integer_attribute(run, "t", least_time),
                         integer_attribute(run, "d").value_or(0),
                         repeats < 0 ? Timeline::unbounded : repeats + 1,
                         integer_attribute(run, "n"), integer_attribute(run, "k", 1).value_or(1));
    }
    return timeline;
}

void read_common(xml::Element element, Addressing& addressing) {
    if (const auto value = integer_attribute(element, "timescale", 1))
        addressing.timescale = *value;
    if (const auto value = integer_attribute(element, "presentationTimeOffset", least_time))
        addressing.presentation_offset = *value;
    if (const auto value = integer_attribute(element, "startNumber"))
        addressing.start_number = *value;
    if (const auto value = integer_attribute(element, "endNumber")) addressing.end_number = value;
    if (const auto value = integer_attribute(element, "duration"); value > 0) {
        addressing.segment_duration = value;
        addressing.timeline.reset();
    }
    if (const auto timeline = element.child("SegmentTimeline"))
        addressing.timeline = parse_timeline(*timeline);
    if (const auto value = seconds_attribute(element, "availabilityTimeOffset"))
        addressing.early_availability = *value;
    if (const auto value = range_attribute(element, "indexRange")) addressing.index_range = value;
    if (const auto init = element.child("Initialization")) {
        addressing.initialization = {init->attribute("sourceURL").value_or(""),
                                     range_attribute(*init, "range")};
        addressing.initialization_pattern.clear();
    }
}

void read_list(xml::Element element, Addressing& addressing) {
    addressing.layout = Addressing::Layout::list;
    std::vector<Resource> list;
    for (const xml::Element segment : element.children("SegmentURL")) {
        list.push_back(
            {segment.attribute("media").value_or(""), range_attribute(segment, "mediaRange")});
    }
    if (!list.empty())
        addressing.media_list = std::make_shared<const std::vector<Resource>>(std::move(list));
}

void read_template(xml::Element element, Addressing& addressing) {
    addressing.layout = Addressing::Layout::pattern;
    if (auto pattern = element.attribute("media")) addressing.media_pattern = std::move(*pattern);
    if (auto pattern = element.attribute("initialization"))
        addressing.initialization_pattern = std::move(*pattern);
}

}  // namespace

Addressing parse_addressing(xml::Element parent, Addressing inherited) {
    if (const auto base = parent.child("SegmentBase")) read_common(*base, inherited);
    if (const auto list = parent.child("SegmentList")) {
        read_common(*list, inherited);
        read_list(*list, inherited);
    }
    if (const auto pattern = parent.child("SegmentTemplate")) {
        read_common(*pattern, inherited);
        read_template(*pattern, inherited);
    }
    return inherited;
}

}  // namespace tutti::dash
