#include "dash/load/track_loader.h"

#include <algorithm>
#include <numeric>

#include "base/text.h"
#include "dash/abr/abandon.h"
#include "dash/live/extent.h"
#include "dash/live/unlisted.h"
#include "dash/load/rungs.h"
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
    explicit Abandoned(abr::Measurement measured) : so_far(measured) {}

    abr::Measurement so_far;
};

Segment blank(const Period& period, MediaTime start, MediaTime end) {
    return {std::max(start, period.start), std::min(end, period.end), period.start, period.end};
}

auto abandoning_watch(const abr::Ladder& ladder, int level, Duration length, WallTime due) {
    const auto usual = static_cast<std::uint64_t>(
        std::min(ladder.bandwidth(level) / 8 * to_seconds(length), 1e15));
    return [=, &ladder](abr::Measurement so_far, std::optional<std::uint64_t> expected) {
        const abr::Progress progress{so_far, expected.value_or(usual), due - WallClock::now()};
        if (abr::should_abandon(progress, ladder, level, length)) throw Abandoned(progress.so_far);
    };
}

}  // namespace

TrackLoader::Result TrackLoader::load(const Demand& demand, std::stop_token stop) {
    const MediaTime time = demand.time;
    const Period* period = period_at(demand.manifest, time);
    if (demand.lower && (period == nullptr || time < period->start ||
                         select(*period, demand.preferences).of(kind_) == nullptr))
        return {.outcome = Outcome::no_layer};  // a live manifest has dropped it
    if (period == nullptr) {
        if (demand.manifest.live && !demand.manifest.live->has_end)
            return {.outcome = Outcome::unlisted};
        return {{{.start = time, .end = forever}}};
    }
    if (time < period->start) return {{{.start = time, .end = period->start}}};

    Task task{demand, *period, select(*period, demand.preferences)};
    const AdaptationSet* set = task.selection.of(kind_);
    if (set == nullptr) return nothing_until(task, period->end);
    task.rungs = playable_rungs(*set, demand.preferences.keys);
    task.ladder = ladder_of(task.rungs);
    task.set_key = fmt::format("{} {}", period->start.time_since_epoch().count(), set->id);
    if (demand.lower) return enhance(task, stop);
    return task.ladder.layered ? load_layers(task, stop) : load_any_rung(task, stop);
}

TrackLoader::Result TrackLoader::enhance(const Task& task, std::stop_token stop) {
    const Demand& demand = task.demand;
    Result result{.outcome = Outcome::no_layer};
    if (!task.ladder.layered || demand.level > task.ladder.top()) return result;
    const LayerLoader::Job job{
        {task.period, task.rung(demand.level)}, demand.lower, demand.preferences.keys, demand.due};
    if (auto segment = layers_.load(job, result.transfer, stop)) {
        result.piece.segment = std::move(*segment);
        result.outcome = Outcome::loaded;
    }
    return result;
}

/// The base layer, and as many of those wanted above it as come in time.
TrackLoader::Result TrackLoader::load_layers(const Task& task, std::stop_token stop) {
    const Demand& demand = task.demand;
    Result result = load_any_rung(task, stop);
    Segment& segment = result.piece.segment;
    while (segment.improvable && segment.level < std::min(demand.level, task.ladder.top())) {
        const auto lower = std::make_shared<Segment>(std::move(segment));
        const LayerLoader::Job job{{task.period, task.rung(lower->level + 1)},
                                   lower,
                                   demand.preferences.keys,
                                   demand.due,
                                   true};
        auto higher = layers_.load(job, result.transfer, stop);
        segment = std::move(higher ? *higher : *lower);
        if (!higher) break;
        result.bandwidth = std::llround(task.ladder.bandwidth(segment.level));
    }
    return result;
}

TrackLoader::Result TrackLoader::load_any_rung(const Task& task, std::stop_token stop) {
    const std::vector<int> levels = candidates(task);
    std::optional<FetchError> failure;
    for (const int level : levels) {
        const Representation* rung = &task.rung(level);
        try {
            Result result = load_rung(task, level, stop);
            // That a stand-in has nothing there is no answer to why the first choice failed.
            if (!failure || result.bandwidth > 0) return result;
        } catch (const Abandoned& abandoned) {
            return {.outcome = Outcome::abandoned, .transfer = abandoned.so_far};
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
    return skip(task, task.rung(levels.front()), *failure, stop);
}

TrackLoader::Result TrackLoader::load_rung(const Task& task, int level, std::stop_token stop) {
    const Demand& demand = task.demand;
    const Representation& rung = source_.indexed(task.placed(task.rung(level)), stop);
    const auto address = locate(task.period, rung, demand.time);
    if (!address) {
        const bool may_grow = demand.manifest.live &&
                              demand.time < task.period.end - end_rounding &&
                              demand.edge - live_grace < task.period.end;
        if (!may_grow) return nothing_until(task, task.period.end);
        return load_unlisted(task, level, stop);
    }
    if (address->start > demand.time + least_gap) return nothing_until(task, address->start);
    return load_at(task, level, rung, *address, stop);
}

/// If another rung lists the segment, this one's is most likely there too. Else that one stands in.
TrackLoader::Result TrackLoader::load_unlisted(const Task& task, int level, std::stop_token stop) {
    const Demand& demand = task.demand;
    for (int other = 0; other <= task.ladder.top(); ++other) {
        const auto listed = locate(task.period, task.rung(other), demand.time);
        if (other == level || !listed || listed->start > demand.time + least_gap) continue;
        const auto rung = anticipating(task.period, task.rung(level), *listed);
        try {
            if (const auto address = rung ? locate(task.period, *rung, demand.time) : std::nullopt)
                return load_at(task, level, *rung, *address, stop);
        } catch (const FetchError&) {
            // It really is behind, which is no fault.
        }
        if (!task.ladder.layered) return load_at(task, other, task.rung(other), *listed, stop);
    }
    const bool is_due = demand.edge >= expected_listing(task.rung(level), demand.time);
    return {.outcome = is_due ? Outcome::unlisted : Outcome::not_yet};
}

TrackLoader::Result TrackLoader::load_at(const Task& task, int level, const Representation& rung,
                                         const SegmentAddress& address, std::stop_token stop) {
    const Demand& demand = task.demand;
    // Layers are joined by whole segments.
    const Duration early = task.ladder.layered ? 0s : early_availability(rung);
    if (address.end != forever && std::max(address.start, address.end - early) > demand.edge)
        return {.outcome = Outcome::not_yet};

    SegmentSource::Job job{task.placed(rung), address, demand.time, demand.due};
    MediaTime covered = address.start;
    if (address.end > demand.edge && kind_ != Kind::text) {
        job.offer = [&](Demuxed& media) {
            const MediaTime end = media.of(kind_).decoded_until();
            if (end <= std::max(covered, demand.time) + 2ms || end >= address.end - 2ms) return;
            demand.on_part(make_piece(task, level, rung, media, std::exchange(covered, end), end));
        };
    } else if (address.end != forever) {
        job.watch = abandoning_watch(task.ladder, level, address.end - address.start, demand.due);
    }
    SegmentSource::Download download = source_.load(job, stop);

    Result result{.piece = make_piece(task, level, rung, download.media,
                                      job.offer ? covered : download.start, download.end),
                  .transfer = download.transfer,
                  .bandwidth = std::max<std::int64_t>(1, rung.bandwidth)};
    result.piece.segment.improvable = !job.offer && !result.piece.segment.samples.packets.empty();
    last_set_ = task.set_key;
    last_rung_ = rung.id;
    shunned_until_.erase(rung.id);
    has_loaded_ = true;
    skips_ = 0;
    return result;
}

/// The rung that adaptation wants, then those below it, then those above.
std::vector<int> TrackLoader::candidates(const Task& task) const {
    if (task.ladder.layered) return {0};
    std::vector<int> levels(task.rungs.size());
    std::iota(levels.begin(), levels.end(), 0);
    std::ptrdiff_t wanted = std::min(task.demand.level, task.ladder.top());
    // Beside a picture, the other tracks are too small a part of the traffic to be worth a change.
    if (kind_ != Kind::video && task.selection.video != nullptr && task.set_key == last_set_) {
        const auto same = std::ranges::find(task.rungs, last_rung_, &Representation::id);
        if (same != task.rungs.end()) wanted = same - task.rungs.begin();
    }
    std::reverse(levels.begin(), levels.begin() + wanted + 1);
    std::ranges::stable_partition(levels, [&, now = WallClock::now()](int level) {
        const auto shunned = shunned_until_.find(task.rung(level).id);
        return shunned == shunned_until_.end() || shunned->second < now;
    });
    levels.resize(std::min(levels.size(), most_candidates));
    return levels;
}

/// Takes the packets out of `media`, and leaves it their codec.
TrackLoader::Piece TrackLoader::make_piece(const Task& task, int level, const Representation& rung,
                                           Demuxed& media, MediaTime start, MediaTime end) const {
    const Period& period = task.period;
    const auto take = [&](Kind kind) {
        Segment segment = blank(period, start, end);
        segment.level = level;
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

    const bool is_untried = !has_loaded_ || task.demand.is_untried;
    if (is_untried && (single_file || !source_.can_initialize({period, rung}, stop)))
        throw Error("{}", error.what());
    // A manifest may promise more than there is. Asking for every missing segment would take long.
    const bool nothing_follows = !manifest.live && error.cause() == FetchError::Cause::missing &&
                                 (single_file || end == forever ||
                                  (!exists(end) && !exists(end + 3 * (end - start)) &&
                                   (period.end == forever || !exists(period.end - end_rounding))));
    if (nothing_follows && is_untried) throw Error("{}", error.what());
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
