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
                                    const Timeline::Entry& entry, std::int64_t part = 0) {
    const Addressing& addressing = representation.addressing;
    const std::int64_t number = entry.number.value_or(addressing.start_number + entry.index);
    if (addressing.end_number && number > *addressing.end_number) return std::nullopt;
    switch (addressing.layout) {
        case Addressing::Layout::pattern:
            return Resource{expand_template(
                addressing.media_pattern,
                {representation.id, representation.bandwidth, number, entry.start, part + 1})};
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

    const auto position = [&](Ticks ticks) { return position_of(period, addressing, ticks); };
    // Rounding down matters where a tick is long: many manifests count whole seconds.
    const MediaTime wanted = time + boundary_slack;
    Ticks ticks =
        addressing.presentation_offset + to_ticks(wanted - period.start, addressing.timescale);
    if (position(ticks) > wanted) --ticks;

    const auto entry = find_entry(addressing, ticks);
    if (!entry || position(entry->start) >= period.end) return std::nullopt;
    const Ticks part_length = std::max<Ticks>(1, entry->duration / entry->parts);
    const std::int64_t part =
        std::clamp<std::int64_t>((ticks - entry->start) / part_length, 0, entry->parts - 1);
    const Ticks start = entry->start + part * part_length;
    const Ticks end =
        part + 1 == entry->parts ? entry->start + entry->duration : start + part_length;
    const auto resource = resource_of(representation, *entry, part);
    // Beyond what the timescale can count, every time would find the same segment.
    if (!resource || position(end) <= time) return std::nullopt;
    return SegmentAddress{*resource, position(start), position(end)};
}

MediaTime position_of(const Period& period, const Addressing& addressing, Ticks time) {
    return period.start + to_duration(time - addressing.presentation_offset, addressing.timescale);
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
