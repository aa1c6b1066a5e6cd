#include "dash/stream.h"

#include <algorithm>

#include "base/text.h"
#include "dash/admission.h"
#include "dash/media/layers.h"

namespace tutti::dash {

using Outcome = TrackLoader::Result::Outcome;

namespace {

StreamOptions supplied_by(const Presentation& presentation, StreamOptions options) {
    if (presentation.supply) options.network.hosted = presentation.supply;
    return options;
}

}  // namespace

Stream::Stream(Presentation presentation, StreamOptions options, Notify notify)
    : options_(supplied_by(presentation, std::move(options))),
      notify_(std::move(notify)),
      feed_(admitted(std::move(presentation.manifest), options_, notify_), presentation.clock,
            options_.network, notify_),
      downloaded_(presentation.bytes),
      schedule_(options_, feed_, presentation.throughput, extent(WallClock::now()).entry) {
    if (const MediaTime edge = feed_.edge(WallClock::now()); edge < schedule_.playhead() - 2s) {
        notify_(
            fmt::format("the live stream begins in {}", clock_text(schedule_.playhead() - edge)));
    }
    for (const Kind kind : track_kinds) {
        threads_.emplace_back([this, kind](std::stop_token stop) {
            try {
                work(kind, stop);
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
    for (Download& each : downloads_) each.cancel.request_stop();
}

SegmentPtr Stream::read(Kind kind, MediaTime time, std::stop_token stop) {
    std::unique_lock lock(mutex_);
    schedule_.move_cursor(kind, time);
    review_downloads();
    const SegmentBuffer& buffer = schedule_.buffer(kind);
    if (!changed_.wait(lock, stop, [&] { return buffer.at(time) || failure_; })) throw Cancelled();
    const SegmentPtr segment = buffer.at(time);
    if (!segment) throw Error("{}", *failure_);
    schedule_.count(kind, *segment);
    lock.unlock();
    return joined(segment);
}

void Stream::want(Kind kind, MediaTime time) {
    const std::scoped_lock lock(mutex_);
    schedule_.move_cursor(kind, time);
    review_downloads();
}

std::vector<SegmentPtr> Stream::peek(Kind kind, MediaTime from, MediaTime to) const {
    const std::scoped_lock lock(mutex_);
    std::vector<SegmentPtr> segments = schedule_.buffer(kind).between(from, to);
    std::ranges::transform(segments, segments.begin(), base_layer);
    return segments;
}

std::vector<std::pair<MediaTime, MediaTime>> Stream::buffered() const {
    const std::scoped_lock lock(mutex_);
    return schedule_.buffered();
}

Preferences Stream::preferences() const {
    const std::scoped_lock lock(mutex_);
    return schedule_.preferences();
}

std::vector<Kind> Stream::set_preferences(Preferences preferences) {
    const std::scoped_lock lock(mutex_);
    stir();
    const Preferences before = schedule_.preferences();
    std::vector<Kind> changed = schedule_.set_preferences(std::move(preferences));
    for (const Kind kind : changed) {
        Download& each = download(kind);
        each.cancel.request_stop();
        if (kind != Kind::video && !each.replaced) each.replaced = before;
    }
    return changed;
}

std::optional<abr::Level> Stream::quality() const {
    const std::scoped_lock lock(mutex_);
    return schedule_.quality();
}

void Stream::set_quality(std::optional<abr::Level> quality) {
    const std::scoped_lock lock(mutex_);
    if (quality == schedule_.quality()) return;
    schedule_.set_quality(quality);
    stir();
    // What is on its way would only be replaced, unless playback is about to need it.
    if (quality && !schedule_.is_awaited(Kind::video)) download(Kind::video).cancel.request_stop();
}

void Stream::set_playhead(MediaTime playhead) {
    const std::scoped_lock lock(mutex_);
    if (playhead != schedule_.playhead()) stir();
    schedule_.set_playhead(playhead);
    review_downloads();
}

void Stream::set_tempo(double tempo) {
    const std::scoped_lock lock(mutex_);
    schedule_.viewing().tempo = tempo;
}

void Stream::set_window(int width, int height) {
    const std::scoped_lock lock(mutex_);
    schedule_.viewing().width = width;
    schedule_.viewing().height = height;
}

StreamStatus Stream::status() const {
    const std::scoped_lock lock(mutex_);
    StreamStatus status = schedule_.status();
    status.downloaded_bytes = downloaded_;
    return status;
}

void Stream::work(Kind kind, std::stop_token stop) {
    // All tracks meet an outage, and one message is enough.
    Connection connection(
        options_.network, options_.retry, downloaded_,
        kind == schedule_.lead() ? notify_ : [](const std::string&) {});
    TrackLoader loader(kind, connection, notify_);
    Download& own = download(kind);
    WallTime waiting_since = WallClock::now();
    int failures = 0;  // in a row

    for (std::unique_lock lock(mutex_); !stop.stop_requested(); own.order.reset()) {
        own.order = schedule_.next(kind, WallClock::now());
        if (!own.order) {
            await_need(kind, lock, stop);
            continue;
        }
        own.cancel = {};
        const std::stop_token cancel = own.cancel.get_token();
        try {
            TrackLoader::Result result = load(kind, loader, lock);
            if (result.outcome != Outcome::unlisted) waiting_since = WallClock::now();
            if (result.outcome == Outcome::not_yet || result.outcome == Outcome::unlisted) {
                wait_for_live(result.outcome, waiting_since, cancel);
            } else {
                lock.lock();
                if (result.bandwidth > 0) failures = 0;
                conclude(kind, std::move(result));
            }
        } catch (const Cancelled&) {
            // The reader went elsewhere.
        } catch (const Error& error) {
            if (!survives(kind, lock, ++failures, error)) throw;
        }
        if (!lock.owns_lock()) lock.lock();
    }
}

/// Subtitles are tried again after a pause, and a new sound track gives way to the old one.
bool Stream::survives(Kind kind, std::unique_lock<std::mutex>& lock, int failures,
                      const Error& error) {
    if (kind == Kind::text && failures == 1)
        notify_(fmt::format("playing on without subtitles for now: {}", error.what()));
    if (!lock.owns_lock()) lock.lock();
    const std::stop_token cancel = download(kind).cancel.get_token();
    if (kind == Kind::text) {
        changed_.wait_for(lock, cancel, std::min(failures, 15) * options_.retry.longest_delay,
                          [] { return false; });
        return true;
    }
    if (!download(kind).replaced) return false;
    if (!cancel.stop_requested()) restore_sound(lock, error);
    return true;
}

/// Releases the lock.
TrackLoader::Result Stream::load(Kind kind, TrackLoader& loader,
                                 std::unique_lock<std::mutex>& lock) {
    const WallTime now = WallClock::now();
    const auto current = manifest();
    const Preferences wanted = schedule_.preferences();
    const abr::Order order = *download(kind).order;
    const std::stop_token cancel = download(kind).cancel.get_token();
    const TrackLoader::Demand demand{
        .manifest = *current,
        .preferences = wanted,
        .time = order.time,
        .level = order.level,
        .lower = order.enhances ? schedule_.buffer(kind).at(order.time) : nullptr,
        .edge = current->live ? feed_.edge(now) : forever,
        .due = now + scaled(order.time - schedule_.playhead(), 1 / schedule_.viewing().tempo),
        .is_untried = download(kind).replaced.has_value(),
        .on_part = [this, kind](TrackLoader::Piece piece) {
            const std::scoped_lock relock(mutex_);
            store(kind, std::move(piece));
        }};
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

void Stream::conclude(Kind kind, TrackLoader::Result result) {
    Download& own = download(kind);
    schedule_.account(kind, *own.order, result, WallClock::now());
    if (result.bandwidth > 0 && !own.cancel.stop_requested()) own.replaced.reset();
    if (result.outcome == Outcome::loaded) store(kind, std::move(result.piece));
}

void Stream::store(Kind kind, TrackLoader::Piece piece) {
    Download& own = download(kind);
    if (own.cancel.stop_requested()) return;  // it may be of a track that is no longer wanted
    const abr::Order order = *own.order;
    own.order->time = std::max(order.time, piece.segment.end);  // more chunks may follow
    schedule_.store(kind, order, std::move(piece));
    stir();
    changed_.notify_all();
}

/// The decoder has had nothing of the failed track and still waits, so it needs no restart.
/// Releases the lock.
void Stream::restore_sound(std::unique_lock<std::mutex>& lock, const Error& error) {
    Download& own = download(Kind::audio);
    Preferences preferences = schedule_.preferences();
    preferences.audio = std::exchange(own.replaced, std::nullopt)->audio;
    const std::vector<Kind> changed = schedule_.set_preferences(std::move(preferences));
    for (const Kind kind : changed) download(kind).cancel.request_stop();
    // A sound that came with a camera angle has no wish to take back.
    const bool goes_back = std::ranges::count(changed, Kind::audio) > 0;
    if (goes_back) {
        schedule_.move_cursor(Kind::audio, own.order->time);
    } else {
        store(Kind::audio, {{.start = own.order->time, .end = forever}});
    }
    lock.unlock();
    notify_(fmt::format("that sound track cannot be had, so {}: {}",
                        goes_back ? "the one before plays on" : "the film plays in silence",
                        error.what()));
}

void Stream::review_downloads() {
    for (const Kind kind : track_kinds) {
        Download& each = download(kind);
        if (each.order && !schedule_.is_useful(kind, *each.order)) each.cancel.request_stop();
        if (!each.order && schedule_.is_awaited(kind)) changed_.notify_all();
    }
}

/// At rest it still looks now and then, for what comes with time alone, such as a retry.
void Stream::await_need(Kind kind, std::unique_lock<std::mutex>& lock, std::stop_token stop) {
    const bool rests = is_at_rest();
    changed_.wait_for(lock, std::move(stop), rests ? 2s : abr::Adaptation::patience,
                      [&] { return schedule_.is_awaited(kind) || (rests && !is_at_rest()); });
}

bool Stream::is_at_rest() const {
    return WallClock::now() - stirred_ > 1s && !manifest()->live;
}

void Stream::stir() {
    if (is_at_rest()) changed_.notify_all();
    stirred_ = WallClock::now();
}

}  // namespace tutti::dash
