#include "dash/load/track_loader.h"

#include <algorithm>

#include "base/text.h"
#include "dash/abr/abandon.h"
#include "dash/abr/rate.h"
#include "dash/live/extent.h"
#include "dash/manifest/playability.h"

namespace tutti::dash {
namespace {

using Outcome = TrackLoader::Result::Outcome;

/// Packagers round the stated duration. Media that overshoots it by less than this is played out.
constexpr Duration end_rounding = 500ms;
/// A smaller gap in a timeline is rounding too, and no reason to drain the decoder.
constexpr Duration least_gap = 100ms;
/// After this many in a row, the stream is broken rather than a segment.
constexpr int most_skips = 5;
/// How many rungs are tried for one segment, and how long one that failed is left for last.
constexpr std::size_t most_candidates = 3;
constexpr Duration shunning = 30s;
/// How long after its time a live segment may still turn up, or be listed.
constexpr Duration live_grace = 10s;

struct Abandoned : std::exception {
    Abandoned(std::uint64_t bytes, Duration time) : received(bytes), elapsed(time) {}

    std::uint64_t received;
    Duration elapsed;
};

Segment blank(const Period& period, MediaTime start, MediaTime end) {
    return {std::max(start, period.start), std::min(end, period.end), period.start, period.end};
}

std::uint64_t bytes_of(const Representation& rung, Duration length) {
    return static_cast<std::uint64_t>(
        std::min(static_cast<double>(rung.bandwidth) / 8 * to_seconds(length), 1e15));
}

/// Gives a download up if it will be late and the rung that the link now affords would be sooner.
auto abandoning_watch(const std::vector<const Representation*>& ladder, const Representation& rung,
                      Duration length, WallTime due) {
    return [&ladder, &rung, length, due, began = WallClock::now()](
               std::uint64_t received, std::optional<std::uint64_t> expected) {
        const WallTime now = WallClock::now();
        const double rate = 8 * static_cast<double>(received) / to_seconds(now - began);
        const Representation* fallback = ladder.front();
        for (const Representation* lower : ladder) {
            if (static_cast<double>(lower->bandwidth) <= rate) fallback = lower;
        }
        const abr::Progress progress{received, expected.value_or(bytes_of(rung, length)),
                                     now - began, due - now};
        if (fallback->bandwidth < rung.bandwidth &&
            abr::should_abandon(progress, bytes_of(*fallback, length)))
            throw Abandoned(received, now - began);
    };
}

}  // namespace

TrackLoader::Result TrackLoader::load(const Demand& demand, std::stop_token stop) {
    const MediaTime time = demand.time;
    const Period* period = period_at(demand.manifest, time);
    if (period == nullptr) {
        if (demand.manifest.live && !demand.manifest.live->has_end)
            return {.outcome = Outcome::unlisted};
        return {{{.start = time, .end = forever}}};
    }
    if (time < period->start) return {{{.start = time, .end = period->start}}};

    Task task{demand, *period, select(*period, demand.preferences)};
    const AdaptationSet* set = task.selection.of(kind_);
    if (set == nullptr) return nothing_until(task, period->end);
    task.ladder = playable_rungs(*set, demand.preferences.keys);
    task.set_key = fmt::format("{} {}", period->start.time_since_epoch().count(), set->id);
    return load_any_rung(task, stop);
}

TrackLoader::Result TrackLoader::load_any_rung(const Task& task, std::stop_token stop) {
    const auto rungs = candidates(task);
    std::optional<FetchError> failure;
    for (const Representation* rung : rungs) {
        try {
            Result result = load_rung(task, *rung, stop);
            // That a stand-in has nothing there is no answer to why the first choice failed.
            if (!failure || result.bandwidth > 0) return result;
        } catch (const Abandoned& abandoned) {
            return {.outcome = Outcome::abandoned,
                    .link_bytes = abandoned.received,
                    .elapsed = abandoned.elapsed};
        } catch (const FetchError& error) {
            if (error.cause() == FetchError::Cause::unreachable && !has_loaded_) throw;
            const auto address = locate(task.period, *rung, task.demand.time);
            const bool may_be_late =
                address && address->end != forever && task.demand.edge < address->end + live_grace;
            if (may_be_late && error.cause() == FetchError::Cause::missing &&
                !source_.exists({task.period, *rung}, address->end, stop)) {
                return {.outcome = Outcome::unlisted};
            }
            shunned_until_[rung->id] = WallClock::now() + shunning;
            if (!failure) failure = error;
        }
    }
    return skip(task, *rungs.front(), *failure, stop);
}

TrackLoader::Result TrackLoader::load_rung(const Task& task, const Representation& listed,
                                           std::stop_token stop) {
    const Demand& demand = task.demand;
    const Representation& rung = source_.indexed({task.period, listed}, stop);
    const auto address = locate(task.period, rung, demand.time);
    if (!address) {
        const bool may_grow = demand.manifest.live &&
                              demand.time < task.period.end - end_rounding &&
                              demand.edge - live_grace < task.period.end;
        if (!may_grow) return nothing_until(task, task.period.end);
        return {.outcome = demand.time > demand.edge ? Outcome::not_yet : Outcome::unlisted};
    }
    if (address->start > demand.time + least_gap) return nothing_until(task, address->start);
    const Duration early = early_availability(rung);
    if (address->end != forever && std::max(address->start, address->end - early) > demand.edge)
        return {.outcome = Outcome::not_yet};

    SegmentSource::Job job{{task.period, rung}, *address, demand.time};
    MediaTime covered = address->start;
    if (address->end > demand.edge && kind_ != Kind::text) {
        job.offer = [&](Demuxed& media) {
            const MediaTime end = media.of(kind_).decoded_until();
            if (end <= std::max(covered, demand.time) + 2ms || end >= address->end - 2ms) return;
            demand.on_part(make_piece(task, rung, media, std::exchange(covered, end), end));
        };
    } else if (address->end != forever) {
        job.watch = abandoning_watch(task.ladder, rung, address->end - address->start, demand.due);
    }
    SegmentSource::Download download = source_.load(job, stop);

    Result result{.piece = make_piece(task, rung, download.media,
                                      job.offer ? covered : download.start, download.end),
                  .link_bytes = download.link_bytes,
                  .elapsed = download.elapsed,
                  .bandwidth = std::max<std::int64_t>(1, rung.bandwidth),
                  .switched = task.set_key == last_set_ && rung.id != last_rung_};
    last_set_ = task.set_key;
    last_rung_ = rung.id;
    shunned_until_.erase(rung.id);
    has_loaded_ = true;
    skips_ = 0;
    return result;
}

/// The rung that adaptation wants, then those below it, then those above.
std::vector<const Representation*> TrackLoader::candidates(const Task& task) const {
    std::vector<const Representation*> rungs = task.ladder;
    std::vector<std::int64_t> bandwidths(rungs.size());
    std::ranges::transform(rungs, bandwidths.begin(), &Representation::bandwidth);
    auto wanted = rungs.begin() +
                  static_cast<std::ptrdiff_t>(abr::rung_for_rate(bandwidths, task.demand.budget));
    // Beside a picture, the other tracks are too small a part of the traffic to be worth a change.
    if (kind_ != Kind::video && task.selection.video != nullptr && task.set_key == last_set_) {
        if (const auto same = std::ranges::find(rungs, last_rung_, &Representation::id);
            same != rungs.end())
            wanted = same;
    }
    std::reverse(rungs.begin(), wanted + 1);
    std::ranges::stable_partition(
        rungs, [this, now = WallClock::now()](const Representation* rung) {
            return !shunned_until_.contains(rung->id) || shunned_until_.at(rung->id) < now;
        });
    rungs.resize(std::min(rungs.size(), most_candidates));
    return rungs;
}

/// Takes the packets out of `media`, and leaves it their codec.
TrackLoader::Piece TrackLoader::make_piece(const Task& task, const Representation& rung,
                                           Demuxed& media, MediaTime start, MediaTime end) const {
    const Period& period = task.period;
    const auto take = [&](Kind kind) {
        Segment segment = blank(period, start, end);
        segment.media_offset = media_offset(period, rung);
        segment.samples = {media.of(kind).codec, std::exchange(media.of(kind).packets, {})};
        for (const Packet& packet : segment.samples.packets)
            decrypt(*packet, task.demand.preferences.keys);
        const bool is_last = period.end == task.demand.manifest.end();
        if (is_last && segment.samples.end_time() <
                           std::min(period.end, forever - end_rounding) + end_rounding)
            segment.period_end = forever;
        return segment;
    };
    Piece piece{take(kind_)};
    if (kind_ == Kind::video && task.selection.is_muxed()) piece.muxed_sound = take(Kind::audio);
    return piece;
}

/// When live, only up to the edge: a later manifest may bring a period that has this track.
TrackLoader::Result TrackLoader::nothing_until(const Task& task, MediaTime end) const {
    const Demand& demand = task.demand;
    if (end > demand.edge && demand.edge < demand.time + least_gap)
        return {.outcome = Outcome::not_yet};
    end = std::min(end, demand.edge);
    Result result{{blank(task.period, demand.time, end)}};
    if (kind_ == Kind::video && task.selection.is_muxed())
        result.piece.muxed_sound = blank(task.period, demand.time, end);
    return result;
}

TrackLoader::Result TrackLoader::skip(const Task& task, const Representation& rung,
                                      const FetchError& error, std::stop_token stop) {
    const Manifest& manifest = task.demand.manifest;
    const Period& period = task.period;
    const auto address = locate(period, rung, task.demand.time);
    const MediaTime start = task.demand.time;
    // Within a single file, the bounds of the damage are unknown.
    const bool single_file = rung.addressing.layout == Addressing::Layout::single_file;
    const MediaTime end = std::min(period.end, single_file || !address ? start + 2s : address->end);
    const auto exists = [&](MediaTime time) { return source_.exists({period, rung}, time, stop); };
    const auto place = [&](MediaTime time) { return clock_text(time - manifest.start()); };

    if (!has_loaded_ && (single_file || !source_.can_initialize({period, rung}, stop)))
        throw Error("{}", error.what());
    // A manifest may promise more than there is. Asking for every missing segment would take long.
    const bool nothing_follows = !manifest.live && error.cause() == FetchError::Cause::missing &&
                                 (single_file || end == forever ||
                                  (!exists(end) && !exists(end + 3 * (end - start)) &&
                                   (period.end == forever || !exists(period.end - end_rounding))));
    if (nothing_follows && !has_loaded_) throw Error("{}", error.what());
    if (nothing_follows) {
        // With a rounded duration, one last segment that never existed is normal.
        if (start < period.end - end_rounding && period.end != forever) {
            notify_(fmt::format("the {} ends at {}, earlier than the manifest says: {}",
                                noun(kind_), place(start), error.what()));
        }
        Result result = nothing_until(task, period.end);
        if (period.end == manifest.end()) {
            result.piece.segment.end = forever;
            if (result.piece.muxed_sound) result.piece.muxed_sound->end = forever;
        }
        return result;
    }
    const bool is_all = !has_loaded_ && end >= manifest.end() - end_rounding;
    if (++skips_ > most_skips || is_all)
        throw Error("no more of the {} can be had: {}", noun(kind_), error.what());
    notify_(fmt::format("skipping the {} from {} to {}: {}", noun(kind_), place(start), place(end),
                        error.what()));
    return nothing_until(task, end);
}

}  // namespace tutti::dash
