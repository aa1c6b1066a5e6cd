#include "dash/track_loader.h"

#include <algorithm>

#include "base/text.h"
#include "dash/abr/rate.h"
#include "dash/manifest/selection.h"

namespace tutti::dash {
namespace {

/// Packagers round the stated duration. Media that overshoots it by less than this is played out.
constexpr Duration end_rounding = 500ms;
/// After this many in a row, the stream is broken rather than a segment.
constexpr int most_skips = 5;
/// How many rungs are tried for one segment, and how long one that failed is left for last.
constexpr std::size_t most_candidates = 3;
constexpr Duration shunning = 30s;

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
    std::optional<SegmentSource::Job> failed;
    std::optional<FetchError> failure;
    for (const Representation* rung : candidates(period, set, budget)) {
        const auto address = locate(period, *rung, time);
        if (!address || address->start > time + 1ms) {
            if (failure) continue;
            return {blank(period, time, address ? address->start : period.end)};
        }
        const SegmentSource::Job job{period, *rung, *address};
        try {
            return deliver(job, set, source_.load(job, stop));
        } catch (const FetchError& error) {
            if (error.cause() == FetchError::Cause::unreachable && !source_.has_worked()) throw;
            shunned_until_[rung] = WallClock::now() + shunning;
            failed.emplace(job);
            failure = error;
        }
    }
    return {skip(*failed, *failure, stop)};
}

/// The rung that adaptation wants, then those below it, then those above.
std::vector<const Representation*> TrackLoader::candidates(const Period& period,
                                                           const AdaptationSet& set,
                                                           double budget) const {
    std::vector<const Representation*> rungs;
    std::vector<std::int64_t> ladder;
    for (const Representation& rung : set.representations) {
        rungs.push_back(&rung);
        ladder.push_back(rung.bandwidth);
    }
    // Beside a picture, sound is too small a part of the traffic to be worth a change that is
    // heard.
    const bool keeps_rung =
        kind_ == Kind::audio && &set == last_set_ && select_set(period, Kind::video) != nullptr;
    const auto wanted = keeps_rung
                            ? last_rung_ - rungs.front()
                            : static_cast<std::ptrdiff_t>(abr::rung_for_rate(ladder, budget));
    std::reverse(rungs.begin(), rungs.begin() + wanted + 1);
    std::ranges::stable_partition(
        rungs, [this, now = WallClock::now()](const Representation* rung) {
            return !shunned_until_.contains(rung) || shunned_until_.at(rung) < now;
        });
    rungs.resize(std::min(rungs.size(), most_candidates));
    return rungs;
}

TrackLoader::Result TrackLoader::deliver(const SegmentSource::Job& job, const AdaptationSet& set,
                                         SegmentSource::Download download) {
    const Period& period = job.period;
    const auto filled = [&](Samples samples) {
        Segment segment = blank(period, job.address.start, job.address.end);
        const bool last = &period == &manifest_.periods.back();
        if (last &&
            samples.end_time() < std::min(period.end, forever - end_rounding) + end_rounding)
            segment.period_end = forever;
        segment.samples = std::move(samples);
        return segment;
    };
    Demuxed& media = download.media;
    Result result{.segment = filled(std::move(kind_ == Kind::video ? media.video : media.audio)),
                  .link_bytes = download.link_bytes,
                  .elapsed = download.elapsed,
                  .bandwidth = job.representation.bandwidth,
                  .switched = &set == last_set_ && &job.representation != last_rung_};
    if (kind_ == Kind::video && sound_is_muxed(period))
        result.muxed_sound = filled(std::move(media.audio));
    last_set_ = &set;
    last_rung_ = &job.representation;
    shunned_until_.erase(last_rung_);
    skips_ = 0;
    return result;
}

Segment TrackLoader::skip(const SegmentSource::Job& job, const FetchError& error,
                          std::stop_token stop) {
    const Period& period = job.period;
    Segment hole = blank(period, job.address.start, job.address.end);
    const auto exists = [&](MediaTime time) {
        return source_.exists(period, job.representation, time, stop);
    };
    const std::string_view track = kind_ == Kind::video ? "picture" : "sound";

    if (!source_.has_worked() && !source_.can_initialize(job.representation, stop))
        throw Error("{}", error.what());
    // A manifest may promise more than there is. Asking for every missing segment would take long.
    const bool nothing_follows = error.cause() == FetchError::Cause::missing &&
                                 hole.end != forever && !exists(hole.end) &&
                                 !exists(hole.end + 3 * (hole.end - hole.start)) &&
                                 (period.end == forever || !exists(period.end - end_rounding));
    if (nothing_follows && !source_.has_worked()) throw Error("{}", error.what());
    if (nothing_follows) {
        // With a rounded duration, one last segment that never existed is normal.
        if (hole.start < period.end - end_rounding) {
            notify_(fmt::format("the {} ends at {}, earlier than the manifest says: {}", track,
                                clock_text(hole.start - manifest_.start()), error.what()));
        }
        return blank(period, hole.start, period.end);
    }
    const bool is_all = !source_.has_worked() && hole.end >= manifest_.end() - end_rounding;
    if (++skips_ > most_skips || is_all)
        throw Error("no more of the {} can be had: {}", track, error.what());
    notify_(fmt::format("skipping the {} from {} to {}: {}", track,
                        clock_text(hole.start - manifest_.start()),
                        clock_text(hole.end - manifest_.start()), error.what()));
    return hole;
}

}  // namespace tutti::dash
