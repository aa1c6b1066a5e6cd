#include "dash/track_loader.h"

#include <algorithm>

#include "base/text.h"
#include "dash/abr/rate.h"
#include "dash/manifest/selection.h"

namespace tutti::dash {
namespace {

/// Packagers round the stated duration. Media that overshoots it by less than this is played out.
constexpr Duration end_rounding = 500ms;

Segment blank(const Period& period, MediaTime start, MediaTime end) {
    return {std::max(start, period.start), std::min(end, period.end), period.start, period.end};
}

}  // namespace

TrackLoader::TrackLoader(Kind kind, const Manifest& manifest, SegmentSource& source, Notify notify)
    : kind_(kind), manifest_(manifest), source_(source), notify_(std::move(notify)) {}

TrackLoader::Result TrackLoader::load(MediaTime time, double budget, std::stop_token stop) {
    const Period* period = period_at(manifest_, time);
    if (period == nullptr) return {{.start = time, .end = forever}};
    if (time < period->start) return {{.start = time, .end = period->start}};

    const AdaptationSet* set = select_set(*period, kind_);
    if (set == nullptr) return {blank(*period, time, period->end)};

    Result result = load_from(*period, *set, time, budget, stop);
    if (kind_ == Kind::video && sound_is_muxed(*period) && !result.muxed_sound) {
        result.muxed_sound = blank(*period, result.segment.start, result.segment.end);
    }
    return result;
}

TrackLoader::Result TrackLoader::load_from(const Period& period, const AdaptationSet& set,
                                           MediaTime time, double budget, std::stop_token stop) {
    const std::size_t rung = choose_rung(period, set, budget);
    const Representation& representation = set.representations[rung];
    const auto address = locate(period, representation, time);
    if (!address) return {blank(period, time, period.end)};
    if (address->start > time + 1ms) return {blank(period, time, address->start)};

    Result result{.segment = blank(period, address->start, address->end),
                  .bandwidth = representation.bandwidth};
    SegmentSource::Download download;
    try {
        download = source_.load(period, representation, *address, stop);
    } catch (const FetchError& error) {
        skip(error, result.segment);
        return result;
    }
    skips_ = 0;
    result.link_bytes = download.link_bytes;
    result.elapsed = download.elapsed;
    result.switched = &set == last_set_ && rung != last_rung_;
    last_set_ = &set;
    last_rung_ = rung;

    const auto filled = [&](Samples samples) {
        Segment segment = blank(period, address->start, address->end);
        const bool last = &period == &manifest_.periods.back();
        if (last &&
            samples.end_time() < std::min(period.end, forever - end_rounding) + end_rounding) {
            segment.period_end = forever;
        }
        segment.samples = std::move(samples);
        return segment;
    };
    Demuxed& media = download.media;
    result.segment = filled(std::move(kind_ == Kind::video ? media.video : media.audio));
    if (kind_ == Kind::video && sound_is_muxed(period))
        result.muxed_sound = filled(std::move(media.audio));
    return result;
}

std::size_t TrackLoader::choose_rung(const Period& period, const AdaptationSet& set,
                                     double budget) const {
    // Beside a picture, sound is too small a part of the traffic to be worth a change that is
    // heard.
    if (kind_ == Kind::audio && &set == last_set_ && select_set(period, Kind::video) != nullptr)
        return last_rung_;
    std::vector<std::int64_t> ladder;
    ladder.reserve(set.representations.size());
    for (const Representation& rung : set.representations) ladder.push_back(rung.bandwidth);
    return abr::rung_for_rate(ladder, budget);
}

void TrackLoader::skip(const FetchError& error, const Segment& segment) {
    if (error.cause() == FetchError::Cause::unreachable) throw Error("{}", error.what());
    if (++skips_ > max_skips)
        throw Error("{} segments in a row failed, the last one so: {}", skips_, error.what());
    notify_(fmt::format("skipping the {} from {} to {}: {}",
                        kind_ == Kind::video ? "picture" : "sound",
                        clock_text(segment.start.time_since_epoch()),
                        clock_text(segment.end.time_since_epoch()), error.what()));
}

}  // namespace tutti::dash
