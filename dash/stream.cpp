#include "dash/stream.h"

#include <algorithm>

#include "base/text.h"
#include "dash/manifest/playability.h"

namespace tutti::dash {
namespace {

using Outcome = TrackLoader::Result::Outcome;

Manifest playable(Manifest manifest, const KeyRing& keys, const Notify& notify) {
    if (const auto reason = obstacle(manifest, keys))
        throw Error("cannot play {}: {}", display_name(manifest.url), *reason);
    for (const std::string& link : manifest.unresolved) notify(link);
    const Period& period = manifest.periods.front();
    const auto sound = std::ranges::find(period.sets, Kind::audio, &AdaptationSet::kind);
    if (sound != period.sets.end() && select(period, {.keys = keys}).audio == nullptr) {
        notify(fmt::format("playing without the sound: {}",
                           *obstacle(sound->representations.front(), Kind::audio, keys)));
    }
    return manifest;
}

}  // namespace

Stream::Stream(Presentation presentation, StreamOptions options, Notify notify)
    : options_(std::move(options)),
      notify_(std::move(notify)),
      has_picture_(offers(presentation.manifest, Kind::video)),
      feed_(playable(std::move(presentation.manifest), options_.preferences.keys, notify_),
            presentation.clock, options_.network, notify_),
      downloaded_(presentation.bytes),
      preferences_(options_.preferences),
      playhead_(extent(WallClock::now()).entry),
      throughput_(presentation.throughput) {
    if (const MediaTime edge = feed_.edge(WallClock::now()); edge < playhead_ - 2s) {
        notify_(fmt::format("the live stream begins in {}", clock_text(playhead_ - edge)));
    }
    for (const Kind kind : kinds) {
        threads_.emplace_back([this, kind](std::stop_token stop) {
            try {
                download(kind, stop);
            } catch (const std::exception& error) {
                const std::scoped_lock lock(mutex_);
                failure_ = failure_.value_or(error.what());
                changed_.notify_all();
            }
        });
    }
}

Stream::~Stream() {
    for (std::jthread& thread : threads_) thread.request_stop();
    const std::scoped_lock lock(mutex_);
    for (Track& each : tracks_) each.cancel.request_stop();
}

SegmentPtr Stream::read(Kind kind, MediaTime time, std::stop_token stop) {
    std::unique_lock lock(mutex_);
    move_cursor(kind, time);
    const SegmentBuffer& buffer = track(kind).buffer;
    if (!changed_.wait(lock, stop, [&] { return buffer.at(time) || failure_; })) throw Cancelled();
    if (SegmentPtr segment = buffer.at(time)) return segment;
    throw Error("{}", *failure_);
}

void Stream::want(Kind kind, MediaTime time) {
    const std::scoped_lock lock(mutex_);
    move_cursor(kind, time);
}

std::vector<SegmentPtr> Stream::peek(Kind kind, MediaTime from, MediaTime to) const {
    const std::scoped_lock lock(mutex_);
    return track(kind).buffer.between(from, to);
}

Preferences Stream::preferences() const {
    const std::scoped_lock lock(mutex_);
    return preferences_;
}

std::vector<Kind> Stream::set_preferences(Preferences preferences) {
    const auto current = manifest();
    const std::scoped_lock lock(mutex_);
    std::vector<Kind> changed;
    for (const Kind kind : kinds) {
        const auto source = [kind](const Period& period, const Preferences& wanted) {
            const Selection selection = select(period, wanted);
            return kind == Kind::audio && selection.is_muxed() ? selection.video
                                                               : selection.of(kind);
        };
        const bool differs = std::ranges::any_of(current->periods, [&](const Period& period) {
            return period.end > playhead_ &&
                   source(period, preferences_) != source(period, preferences);
        });
        if (!differs) continue;
        changed.push_back(kind);
        track(kind).buffer = {};
        track(kind).cursor.reset();
        track(kind).cancel.request_stop();
    }
    preferences_ = std::move(preferences);
    return changed;
}

void Stream::set_playhead(MediaTime playhead) {
    const std::scoped_lock lock(mutex_);
    playhead_ = playhead;
    evict();
    if (std::ranges::any_of(kinds,
                            [this](Kind kind) { return !track(kind).loading && next_hole(kind); }))
        changed_.notify_all();
}

StreamStatus Stream::status() const {
    const std::scoped_lock lock(mutex_);
    return {.video_until = track(Kind::video).buffer.covered_until(playhead_),
            .audio_until = track(Kind::audio).buffer.covered_until(playhead_),
            .throughput = throughput_.bits_per_second(),
            .bandwidth =
                static_cast<double>(track(Kind::video).bandwidth + track(Kind::audio).bandwidth),
            .downloaded_bytes = downloaded_,
            .switches = switches_};
}

void Stream::download(Kind kind, std::stop_token stop) {
    // All tracks meet an outage, and one message is enough.
    const bool speaks = kind == (has_picture_ ? Kind::video : Kind::audio);
    Connection connection(
        options_.network, options_.retry, downloaded_,
        speaks ? notify_ : [](const std::string&) {});
    TrackLoader loader(kind, connection, notify_);
    Track& own = track(kind);
    WallTime waiting_since = WallClock::now();

    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, stop, [&] { return next_hole(kind).has_value(); }) &&
           !stop.stop_requested()) {
        own.loading = next_hole(kind);
        own.cancel = {};
        const std::stop_token cancel = own.cancel.get_token();
        try {
            TrackLoader::Result result = load(kind, loader, lock);
            if (result.outcome != Outcome::unlisted) waiting_since = WallClock::now();
            if (result.outcome == Outcome::not_yet || result.outcome == Outcome::unlisted) {
                wait_for_live(result.outcome, waiting_since, cancel);
            } else {
                lock.lock();
                account(kind, result);
                if (result.outcome == Outcome::loaded) store(kind, std::move(result.piece));
            }
        } catch (const Cancelled&) {
            // The reader went elsewhere.
        } catch (const Error& error) {
            if (kind != Kind::text) throw;
            notify_(fmt::format("playing on without subtitles: {}", error.what()));
            lock.lock();
            store(kind, {{.start = *own.loading, .end = forever}});
        }
        if (!lock.owns_lock()) lock.lock();
        own.loading.reset();
    }
}

/// Releases the lock.
TrackLoader::Result Stream::load(Kind kind, TrackLoader& loader,
                                 std::unique_lock<std::mutex>& lock) {
    const WallTime now = WallClock::now();
    const auto current = manifest();
    const Preferences wanted = preferences_;
    const MediaTime hole = *track(kind).loading;
    const std::stop_token cancel = track(kind).cancel.get_token();
    const auto on_part = [this, kind](TrackLoader::Piece piece) {
        const std::scoped_lock relock(mutex_);
        store(kind, std::move(piece));
    };
    const MediaTime edge = current->live ? feed_.edge(now) : forever;
    const TrackLoader::Demand demand{
        *current, wanted, hole, edge, budget(kind), now + (hole - playhead_), on_part};
    lock.unlock();
    return loader.load(demand, cancel);
}

void Stream::wait_for_live(Outcome outcome, WallTime waiting_since, std::stop_token stop) {
    constexpr Duration poll = 50ms;
    if (WallClock::now() - waiting_since > options_.retry.outage_patience) {
        throw Error("the live stream has stopped: nothing new came for {} s",
                    options_.retry.outage_patience / 1s);
    }
    if (outcome == Outcome::unlisted) feed_.hurry();
    sleep_for(poll, stop);
}

void Stream::store(Kind kind, TrackLoader::Piece piece) {
    Track& own = track(kind);
    if (own.cancel.stop_requested()) return;  // it may be of a track that is no longer wanted
    const MediaTime hole = *own.loading;
    own.loading = std::max(hole, piece.segment.end);
    own.buffer.fill(hole, std::move(piece.segment));
    if (piece.muxed_sound) track(Kind::audio).buffer.fill(hole, std::move(*piece.muxed_sound));
    changed_.notify_all();
}

void Stream::account(Kind kind, const TrackLoader::Result& result) {
    if (result.outcome == Outcome::abandoned) {
        throughput_ = {};  // the past has just been proved wrong
    } else {
        track(kind).bandwidth = result.bandwidth;
    }
    switches_ += result.switched ? 1 : 0;
    // Beside video, a small segment measures the round trip rather than the link.
    const bool telling = kind == Kind::video || result.outcome == Outcome::abandoned ||
                         (kind == Kind::audio && !has_picture_);
    if (result.link_bytes > 0 && telling) throughput_.add(result.link_bytes, result.elapsed);
}

void Stream::move_cursor(Kind kind, MediaTime time) {
    track(kind).cursor = time;
    for (const Kind each : kinds) {
        Track& other = track(each);
        // A cursor that has moved on a little is most likely still inside the segment that is
        // coming.
        const bool is_useful =
            other.loading == first_hole(each) ||
            (each == Kind::text && other.loading && abs(first_hole(each) - *other.loading) < 10s);
        if (other.loading && !is_useful) other.cancel.request_stop();
        if (!other.loading && next_hole(each)) changed_.notify_all();
    }
}

bool Stream::is_muxed_at(MediaTime time) const {
    const auto current = manifest();
    const Period* period = period_at(*current, time);
    if (period == nullptr || period->start > time ||
        std::ranges::none_of(period->sets, &AdaptationSet::muxed))
        return false;
    return select(*period, preferences_).is_muxed();
}

/// Muxed sound arrives with the picture, so its holes are the video thread's to fill.
MediaTime Stream::first_hole(Kind kind) const {
    const auto hole_of = [this](Kind each) {
        return track(each).cursor ? track(each).buffer.covered_until(*track(each).cursor) : forever;
    };
    if (kind == Kind::text) return hole_of(kind);
    const MediaTime sound = hole_of(Kind::audio);
    const bool muxed = is_muxed_at(sound);
    if (kind == Kind::audio) return muxed ? forever : sound;
    return std::min(hole_of(kind), muxed ? sound : forever);
}

std::optional<MediaTime> Stream::next_hole(Kind kind) const {
    const MediaTime hole = first_hole(kind);
    if (hole == forever) return std::nullopt;
    // Whatever the bounds, playback must be able to go on.
    constexpr Duration least_ahead = 2s;
    const bool awaited =
        hole < playhead_ + least_ahead ||
        std::ranges::any_of(tracks_, [hole](const Track& each) { return each.cursor == hole; });
    const bool room =
        hole - playhead_ < options_.buffer_ahead && buffered_bytes() < options_.buffer_bytes;
    if (!awaited && !room) return std::nullopt;
    return hole;
}

double Stream::budget(Kind kind) const {
    constexpr double sound_share = 0.2;
    const double throughput = throughput_.bits_per_second();
    if (kind == Kind::video) return throughput - static_cast<double>(track(Kind::audio).bandwidth);
    return has_picture_ ? throughput * sound_share : throughput;
}

void Stream::evict() {
    const Duration behind = buffered_bytes() < options_.buffer_bytes ? options_.buffer_behind : 0s;
    for (Track& each : tracks_) {
        const MediaTime cursor = each.cursor.value_or(playhead_);
        each.buffer.keep_only(
            std::min(cursor, playhead_ - behind),
            std::max(each.buffer.covered_until(cursor), playhead_ + options_.buffer_ahead));
    }
}

std::size_t Stream::buffered_bytes() const {
    std::size_t total = 0;
    for (const Track& each : tracks_) total += each.buffer.bytes();
    return total;
}

}  // namespace tutti::dash
