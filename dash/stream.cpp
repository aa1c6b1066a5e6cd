#include "dash/stream.h"

#include <algorithm>

#include "dash/manifest/selection.h"
#include "dash/track_loader.h"

namespace tutti::dash {

Stream::Stream(Presentation presentation, StreamOptions options, Notify notify)
    : manifest_(std::move(presentation.manifest)),
      options_(std::move(options)),
      notify_(std::move(notify)),
      downloaded_(presentation.bytes),
      throughput_(presentation.throughput) {
    if (!offers(manifest_, Kind::video) && !offers(manifest_, Kind::audio)) {
        throw Error("{} has no sound or picture to play", display_name(manifest_.url));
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
    Track& own = track(kind);
    own.cursor = time;
    for (const Kind each : kinds) {
        if (track(each).loading && track(each).loading != first_hole(each))
            track(each).cancel.request_stop();
    }
    changed_.notify_all();

    if (!changed_.wait(lock, stop, [&] { return own.buffer.at(time) || failure_; }))
        throw Cancelled();
    if (SegmentPtr segment = own.buffer.at(time)) return segment;
    throw Error("{}", *failure_);
}

std::vector<SegmentPtr> Stream::peek(Kind kind, MediaTime from, MediaTime to) const {
    const std::scoped_lock lock(mutex_);
    return track(kind).buffer.between(from, to);
}

void Stream::set_playhead(MediaTime playhead) {
    const std::scoped_lock lock(mutex_);
    playhead_ = playhead;
    evict();
    if (std::ranges::any_of(
            kinds, [this](Kind kind) { return !track(kind).loading && next_hole(kind); })) {
        changed_.notify_all();
    }
}

StreamStatus Stream::status() const {
    const std::scoped_lock lock(mutex_);
    StreamStatus status{.buffered_until = forever,
                        .throughput = throughput_.bits_per_second(),
                        .buffered_bytes = buffered_bytes(),
                        .downloaded_bytes = downloaded_,
                        .switches = switches_};
    for (const Track& each : tracks_) {
        status.buffered_until =
            std::min(status.buffered_until, each.buffer.covered_until(playhead_));
        status.bandwidth += static_cast<double>(each.bandwidth);
    }
    return status;
}

void Stream::download(Kind kind, std::stop_token stop) {
    // Both tracks meet an outage, and one message is enough.
    const bool speaks = kind == Kind::video || !offers(manifest_, Kind::video);
    SegmentSource source(
        manifest_.url, options_.network, options_.retry, downloaded_,
        speaks ? notify_ : [](const std::string&) {});
    TrackLoader loader(kind, manifest_, source, notify_);
    Track& own = track(kind);

    std::unique_lock lock(mutex_);
    while (changed_.wait(lock, stop, [&] { return next_hole(kind).has_value(); }) &&
           !stop.stop_requested()) {
        const MediaTime hole = *next_hole(kind);
        const double allowed = budget(kind);
        own.loading = hole;
        own.cancel = {};
        const std::stop_token cancel = own.cancel.get_token();

        std::optional<TrackLoader::Result> result;
        lock.unlock();
        try {
            result = loader.load(hole, allowed, cancel);
        } catch (const Cancelled&) {
            // The reader went elsewhere.
        }
        lock.lock();
        own.loading.reset();
        if (!result) continue;

        own.buffer.fill(hole, std::move(result->segment));
        if (result->muxed_sound)
            track(Kind::audio).buffer.fill(hole, std::move(*result->muxed_sound));
        own.bandwidth = result->bandwidth;
        switches_ += result->switched ? 1 : 0;
        // Beside video, a small sound segment measures the round trip rather than the link.
        const bool telling = kind == Kind::video || track(Kind::video).bandwidth == 0;
        if (result->link_bytes > 0 && telling) throughput_.add(result->link_bytes, result->elapsed);
        changed_.notify_all();
    }
}

/// Muxed sound arrives with the picture, so its holes are the video thread's to fill.
MediaTime Stream::first_hole(Kind kind) const {
    const auto hole_of = [this](Kind each) {
        return track(each).cursor ? track(each).buffer.covered_until(*track(each).cursor) : forever;
    };
    const MediaTime sound = hole_of(Kind::audio);
    const Period* period = period_at(manifest_, sound);
    const bool muxed = period != nullptr && period->start <= sound && sound_is_muxed(*period);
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
    return offers(manifest_, Kind::video) ? throughput * sound_share : throughput;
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
