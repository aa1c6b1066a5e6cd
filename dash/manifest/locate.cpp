#include "dash/manifest/locate.h"

#include <algorithm>

#include "dash/manifest/url_template.h"

namespace tutti::dash {
namespace {

/// Representations with different timescales round one boundary differently. Without this slack a
/// switch could fetch a whole segment for its last microsecond.
constexpr Duration boundary_slack = 1ms;

std::optional<Timeline::Entry> find_entry(const Addressing& addressing, Ticks time) {
    if (addressing.timeline) return addressing.timeline->find(time);
    Timeline regular;
    regular.append(addressing.presentation_offset, *addressing.segment_duration,
                   Timeline::unbounded);
    return regular.find(time);
}

std::optional<Resource> resource_of(const Representation& representation,
                                    const Timeline::Entry& entry) {
    const Addressing& addressing = representation.addressing;
    const std::int64_t number = addressing.start_number + entry.index;
    if (addressing.end_number && number > *addressing.end_number) return std::nullopt;
    switch (addressing.layout) {
        case Addressing::Layout::pattern:
            return Resource{expand_template(
                addressing.media_pattern,
                {representation.id, representation.bandwidth, number, entry.start})};
        case Addressing::Layout::list:
            if (!addressing.media_list || entry.index >= std::ssize(*addressing.media_list))
                return std::nullopt;
            return (*addressing.media_list)[static_cast<std::size_t>(entry.index)];
        case Addressing::Layout::single_file: break;
    }
    return Resource{};
}

}  // namespace

const Period* period_at(const Manifest& manifest, MediaTime time) {
    const auto period = std::ranges::upper_bound(manifest.periods, time, {}, &Period::end);
    return period == manifest.periods.end() ? nullptr : &*period;
}

std::optional<SegmentAddress> locate(const Period& period, const Representation& representation,
                                     MediaTime time) {
    const Addressing& addressing = representation.addressing;
    time = std::max(time, period.start);
    if (time >= period.end - boundary_slack) return std::nullopt;

    const bool one_segment = addressing.layout == Addressing::Layout::single_file ||
                             (!addressing.timeline && !addressing.segment_duration);
    if (one_segment) {
        const auto resource = resource_of(representation, {});
        if (!resource) return std::nullopt;
        return SegmentAddress{*resource, period.start, period.end};
    }

    const auto position_of = [&](Ticks ticks) {
        return period.start +
               to_duration(ticks - addressing.presentation_offset, addressing.timescale);
    };
    // Rounding down matters where a tick is long: many manifests count whole seconds.
    const MediaTime wanted = time + boundary_slack;
    Ticks ticks =
        addressing.presentation_offset + to_ticks(wanted - period.start, addressing.timescale);
    if (position_of(ticks) > wanted) --ticks;

    const auto entry = find_entry(addressing, ticks);
    if (!entry || position_of(entry->start) >= period.end) return std::nullopt;
    const auto resource = resource_of(representation, *entry);
    if (!resource) return std::nullopt;
    return SegmentAddress{*resource, position_of(entry->start),
                          position_of(entry->start + entry->duration)};
}

std::optional<Resource> initialization_of(const Representation& representation) {
    const Addressing& addressing = representation.addressing;
    if (addressing.initialization_pattern.empty()) return addressing.initialization;
    return Resource{expand_template(addressing.initialization_pattern,
                                    {representation.id, representation.bandwidth})};
}

Duration media_offset(const Period& period, const Representation& representation) {
    const Addressing& addressing = representation.addressing;
    return period.start.time_since_epoch() -
           to_duration(addressing.presentation_offset, addressing.timescale);
}

}  // namespace tutti::dash
