#include "dash/live/extent.h"

#include <algorithm>

#include "dash/manifest/locate.h"

namespace tutti::dash {
namespace {

/// For a refresh of the manifest, the download, and the player's own reserve.
constexpr Duration segmented_margin = 2s;
/// Chunks arrive as they are made, which leaves only the reserve.
constexpr Duration chunked_margin = 1300ms;
/// Where the manifest suggests no delay, this many segments of safety are added.
constexpr int spare_segments = 2;

/// What the sound and picture of a period say about their segments.
struct Cadence {
    Duration segment{};
    Duration least_delay = chunked_margin;
    MediaTime listed_from = MediaTime::min();
    MediaTime listed_until = forever;
};

/// Returns how far the rung's timeline reaches.
MediaTime add_rung(Cadence& cadence, const Period& period, const Representation& rung) {
    const Addressing& addressing = rung.addressing;
    const Duration length = longest_segment(rung);
    const Duration early = std::min(early_availability(rung), length);
    cadence.segment = std::max(cadence.segment, length);
    cadence.least_delay = std::max(
        cadence.least_delay, length - early + (early > 0s ? chunked_margin : segmented_margin));
    if (!addressing.timeline) return forever;
    if (const auto first = locate(period, rung, period.start))
        cadence.listed_from = std::max(cadence.listed_from, first->start);
    const auto end = addressing.timeline->end();
    return end ? position_of(period, addressing, *end) : forever;
}

Cadence cadence_of(const Period& period) {
    Cadence cadence;
    for (const AdaptationSet& set : period.sets) {
        if (set.kind != Kind::video && set.kind != Kind::audio) continue;
        // A segment that any rung lists can be had, if only from that rung.
        std::optional<MediaTime> listed;
        for (const Representation& rung : set.representations) {
            if (rung.unknown_essential.empty())
                listed = std::max(listed, std::optional(add_rung(cadence, period, rung)));
        }
        cadence.listed_until = std::min(cadence.listed_until, listed.value_or(forever));
    }
    return cadence;
}

const Representation* first_rung(const Period& period) {
    return period.sets.empty() ? nullptr : &period.sets.front().representations.front();
}

}  // namespace

Extent extent_of(const Manifest& manifest, MediaTime edge) {
    if (!manifest.live || manifest.periods.empty())
        return {false, manifest.start(), manifest.end(), manifest.start()};
    const Live& live = *manifest.live;
    const Period* current = period_at(manifest, edge);
    const Cadence cadence = cadence_of(current != nullptr ? *current : manifest.periods.back());
    // An encoder that lags its own clock shows it in the timeline.
    if (cadence.listed_until < edge) edge = std::min(edge, cadence.listed_until + cadence.segment);
    edge = std::min(edge, manifest.end());

    // The oldest segment may be gone by the time that it is asked for.
    MediaTime first = manifest.start();
    if (live.time_shift) first = std::max(first, edge - *live.time_shift + cadence.segment);
    first = std::max(first, cadence_of(manifest.periods.front()).listed_from);
    const MediaTime last = std::max(manifest.start(), edge - cadence.least_delay);
    first = std::min(first, last);

    const Duration delay =
        live.suggested_delay.value_or(cadence.least_delay + spare_segments * cadence.segment);
    return {true, first, last, std::clamp(edge - delay, first, last)};
}

Duration longest_segment(const Representation& representation) {
    const Addressing& addressing = representation.addressing;
    const Ticks ticks = addressing.timeline ? addressing.timeline->longest()
                                            : addressing.segment_duration.value_or(0);
    return std::min<Duration>(to_duration(ticks, addressing.timescale), 60s);
}

Duration early_availability(const Representation& representation) {
    return representation.early_availability + representation.addressing.early_availability;
}

void align_to(const Manifest& previous, Manifest& next) {
    if (!previous.live || next.live) return;
    for (const Period& before : previous.periods) {
        const auto after = std::ranges::find(next.periods, before.id, &Period::id);
        if (after == next.periods.end() || first_rung(before) == nullptr ||
            first_rung(*after) == nullptr)
            continue;
        const Duration shift =
            media_offset(before, *first_rung(before)) - media_offset(*after, *first_rung(*after));
        for (Period& period : next.periods) {
            period.start += shift;
            if (period.end != forever) period.end += shift;
        }
        return;
    }
}

}  // namespace tutti::dash
