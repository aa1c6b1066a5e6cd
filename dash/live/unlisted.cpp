#include "dash/live/unlisted.h"

#include "dash/live/extent.h"

namespace tutti::dash {
namespace {

/// Rungs with different timescales round one boundary differently.
constexpr Duration rounding = 2ms;

}  // namespace

MediaTime expected_listing(const Representation& rung, MediaTime time) {
    return time + std::max<Duration>(0s, longest_segment(rung) - early_availability(rung));
}

std::optional<Representation> anticipating(const Period& period, const Representation& rung,
                                           const SegmentAddress& model) {
    const Addressing& addressing = rung.addressing;
    if (addressing.layout != Addressing::Layout::pattern || !addressing.timeline)
        return std::nullopt;
    const auto end = addressing.timeline->end();
    const Ticks length = to_ticks(model.end - model.start, addressing.timescale);
    if (!end || length <= 0 || abs(position_of(period, addressing, *end) - model.start) > rounding)
        return std::nullopt;

    Timeline longer = *addressing.timeline;
    longer.append(std::nullopt, length, 1);
    Representation result = rung;
    result.addressing.timeline = std::make_shared<const Timeline>(std::move(longer));
    return result;
}

}  // namespace tutti::dash
