#include "dash/schedule.h"

#include <algorithm>

#include "dash/load/rungs.h"
#include "dash/manifest/playability.h"

namespace tutti::dash {
namespace {

/// Of the throughput, for the sound beside a picture.
constexpr double side_share = 0.2;
/// Sound that ran far ahead of the picture would take the link when that needs it most.
constexpr Duration side_lead = 6s;

}  // namespace

Schedule::Schedule(const StreamOptions& options, const Feed& feed, abr::ThroughputEstimate first,
                   MediaTime playhead)
    : options_(options),
      feed_(feed),
      lead_(offers(*feed.manifest(), Kind::video) ? Kind::video : Kind::audio),
      preferences_(options.preferences),
      playhead_(playhead),
      adaptation_(options.algorithm, first) {}

std::optional<abr::Order> Schedule::next(Kind kind, WallTime now) {
    const MediaTime hole = first_hole(kind);
    const bool awaited = is_awaited(kind);
    const bool may_fill = awaited || has_room_for(kind, hole);
    if (kind != lead_) {
        if (!may_fill) return std::nullopt;
        return abr::Order{hole,
                          ladder_at(kind, hole).afforded(side_share * adaptation_.throughput())};
    }
    if ((!may_fill && !track(kind).cursor) || yields_to_sound(kind, side_lead)) return std::nullopt;
    const abr::Ladder ladder = ladder_at(kind, hole);
    return adaptation_.next(track(kind).buffer,
                            {.ladder = ladder,
                             .playhead = playhead_,
                             .decoding = track(kind).cursor.value_or(playhead_),
                             .hole = may_fill ? std::optional(hole) : std::nullopt,
                             .awaited = awaited,
                             .capacity = capacity(now),
                             .end = feed_.manifest()->end(),
                             .side_rate = kind == Kind::video ? track(Kind::audio).bandwidth : 0,
                             .viewing = viewing_,
                             .now = now});
}

bool Schedule::is_awaited(Kind kind) const {
    const MediaTime hole = first_hole(kind);
    return hole != forever && (hole < playhead_ + abr::least_ahead ||
                               std::ranges::any_of(tracks_, [hole](const Track& each) {
                                   return each.cursor == hole;
                               }));
}

bool Schedule::is_useful(Kind kind, const abr::Order& order) const {
    if (yields_to_sound(kind, abr::least_ahead)) return false;
    const MediaTime hole = first_hole(kind);
    if (order.enhances)
        return track(kind).cursor < order.time && order.time < hole && !is_awaited(kind);
    // A subtitle cursor that has moved on a little is most likely still inside the coming segment.
    return order.time == hole || (kind == Kind::text && abs(hole - order.time) < 10s);
}

void Schedule::store(Kind kind, const abr::Order& order, TrackLoader::Piece piece) {
    SegmentBuffer& buffer = track(kind).buffer;
    if (order.enhances) {
        if (buffer.at(order.time) == piece.segment.lower) buffer.replace(std::move(piece.segment));
        return;
    }
    buffer.fill(order.time, std::move(piece.segment));
    if (piece.muxed_sound)
        track(Kind::audio).buffer.fill(order.time, std::move(*piece.muxed_sound));
}

void Schedule::account(Kind kind, const abr::Order& order, const TrackLoader::Result& result,
                       WallTime now) {
    using enum TrackLoader::Result::Outcome;
    if (result.outcome == loaded && !order.enhances)
        track(kind).bandwidth = static_cast<double>(result.bandwidth);
    if (result.outcome == no_layer) adaptation_.put_off(order, now);
    if (result.outcome == abandoned) {
        adaptation_.record_abandoned(result.transfer);
    } else if (kind == lead_ && result.transfer.bytes > 0) {
        // The small segments of the other tracks measure the round trip rather than the link.
        adaptation_.record(result.transfer);
    }
}

std::vector<std::pair<MediaTime, MediaTime>> Schedule::buffered() const {
    const MediaTime film_end = feed_.manifest()->end();
    const auto sounds = buffer(Kind::audio).spans();
    std::vector<std::pair<MediaTime, MediaTime>> both;
    for (const auto& picture : buffer(Kind::video).spans()) {
        for (const auto& sound : sounds) {
            const MediaTime start = std::max(picture.first, sound.first);
            const MediaTime end = std::min({picture.second, sound.second, film_end});
            if (start < end) both.emplace_back(start, end);
        }
    }
    return both;
}

void Schedule::count(Kind kind, const Segment& segment) {
    if (kind == lead_) quality_.add(segment);
}

void Schedule::set_playhead(MediaTime playhead) {
    playhead_ = playhead;
    const Duration behind = buffered_bytes() < options_.buffer_bytes ? options_.buffer_behind : 0s;
    for (Track& each : tracks_) {
        const MediaTime cursor = each.cursor.value_or(playhead_);
        each.buffer.keep_only(
            std::min(cursor, playhead_ - behind),
            std::max(each.buffer.covered_until(cursor), playhead_ + options_.buffer_ahead));
    }
}

std::vector<Kind> Schedule::set_preferences(Preferences preferences) {
    const auto manifest = feed_.manifest();
    std::vector<Kind> changed;
    for (const Kind kind : track_kinds) {
        const auto source = [kind](const Period& period, const Preferences& wanted) {
            const Selection selection = select(period, wanted);
            return kind == Kind::audio && selection.is_muxed() ? selection.video
                                                               : selection.of(kind);
        };
        const bool differs = std::ranges::any_of(manifest->periods, [&](const Period& period) {
            return period.end > playhead_ &&
                   source(period, preferences_) != source(period, preferences);
        });
        if (!differs) continue;
        changed.push_back(kind);
        track(kind).buffer = {};
        track(kind).cursor.reset();
    }
    preferences_ = std::move(preferences);
    return changed;
}

StreamStatus Schedule::status() const {
    return {.video_until = buffer(Kind::video).covered_until(playhead_),
            .audio_until = buffer(Kind::audio).covered_until(playhead_),
            .throughput = adaptation_.throughput(),
            .bandwidth = track(Kind::video).bandwidth + track(Kind::audio).bandwidth,
            .switches = quality_.switches(),
            .mean_quality = quality_.mean_level()};
}

bool Schedule::is_muxed_at(MediaTime time) const {
    const auto manifest = feed_.manifest();
    const Period* period = period_at(*manifest, time);
    if (period == nullptr || period->start > time ||
        std::ranges::none_of(period->sets, &AdaptationSet::muxed))
        return false;
    return select(*period, preferences_).is_muxed();
}

/// Muxed sound arrives with the picture, so its holes are the picture's to fill.
MediaTime Schedule::first_hole(Kind kind) const {
    const auto hole_of = [this](Kind each) {
        const auto& cursor = track(each).cursor;
        return cursor ? buffer(each).covered_until(*cursor) : forever;
    };
    if (kind == Kind::text) return hole_of(kind);
    const MediaTime sound = hole_of(Kind::audio);
    const bool muxed = is_muxed_at(sound);
    if (kind == Kind::audio) return muxed ? forever : sound;
    return std::min(hole_of(kind), muxed ? sound : forever);
}

/// Whether the sound has less than `reserve` while the picture has time to spare, as after a change
/// of track. On a tight link, half of it would never let the sound catch up.
bool Schedule::yields_to_sound(Kind kind, Duration reserve) const {
    if (kind != Kind::video || is_awaited(kind)) return false;
    const MediaTime sound = first_hole(Kind::audio);
    return sound < playhead_ + reserve &&
           std::max(sound, playhead_) + 2 * abr::least_ahead < first_hole(kind);
}

bool Schedule::has_room_for(Kind kind, MediaTime hole) const {
    return hole != forever && hole - playhead_ < options_.buffer_ahead &&
           buffered_bytes() < options_.buffer_bytes &&
           (kind == lead_ || hole - side_lead < first_hole(lead_));
}

/// Past the end, that of the last period, whose segments may still be improved.
abr::Ladder Schedule::ladder_at(Kind kind, MediaTime time) const {
    const auto manifest = feed_.manifest();
    const Period* period = period_at(*manifest, time);
    if (period == nullptr && !manifest->periods.empty()) period = &manifest->periods.back();
    const AdaptationSet* set = period != nullptr ? select(*period, preferences_).of(kind) : nullptr;
    return set != nullptr ? ladder_of(playable_rungs(*set, preferences_.keys)) : abr::Ladder{{{}}};
}

Duration Schedule::capacity(WallTime now) const {
    const double bytes_per_second = std::max(1.0, status().bandwidth / 8);
    Duration most =
        from_seconds(std::min(to_seconds(options_.buffer_ahead),
                              static_cast<double>(options_.buffer_bytes) / bytes_per_second));
    if (feed_.manifest()->live) most = std::min(most, feed_.edge(now) - playhead_);
    return std::max(most, abr::least_ahead);
}

std::size_t Schedule::buffered_bytes() const {
    std::size_t total = 0;
    for (const Track& each : tracks_) total += each.buffer.bytes();
    return total;
}

}  // namespace tutti::dash
