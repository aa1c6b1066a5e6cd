#include "app/viewer/viewer.h"

#include <algorithm>

#include "base/text.h"
#include "dash/manifest/selection.h"

namespace tutti::app {
namespace {

bool is_still(player::Phase phase, const sync::Room::View& room) {
    return phase == player::Phase::ended ||
           (phase == player::Phase::ready && room.state && room.state->paused);
}

/// How soon to look at the player again. A change in the room cuts that short.
Duration tick_for(player::Phase phase, const sync::Room::View& room) {
    if (phase == player::Phase::playing) return 20ms;
    return is_still(phase, room) ? 80ms : 5ms;
}

std::optional<player::SubtitleFile> subtitle_file(const std::string& path) {
    return path.empty() ? std::nullopt : std::optional(player::read_subtitle_file(path));
}

}  // namespace

Viewer::Viewer(const ViewerOptions& options, const Notify& notify, std::stop_token stop)
    : options_(options),
      notify_(notify),
      stream_(dash::open_presentation(options.source, options.stream.network, stop), options.stream,
              notify),
      subtitles_(stream_, subtitle_file(options.subtitle_file)) {
    const auto first_manifest = manifest();
    if (const dash::Period* period = dash::period_at(*first_manifest, start_position())) {
        for (const std::string& line : unmet(options.tracks, *period)) notify(line);
    }
    snapshot_.time = WallClock::now();
}

sync::Film Viewer::film() const {
    const dash::Extent extent = stream_.extent(WallClock::now());
    return {extent.live || extent.last == forever ? 0s : extent.last - extent.first,
            dash::fingerprint(*manifest())};
}

MediaTime Viewer::start_position() const {
    const dash::Extent extent = stream_.extent(WallClock::now());
    const std::optional<Duration>& start = options_.start;
    if (!start) return extent.entry;
    if (extent.live) return std::min(extent.first + *start, extent.last);
    if (*start > 0s && extent.first + *start >= extent.last) {
        throw Error("--start {} is past the end: the film lasts {} s", to_seconds(*start),
                    to_seconds(extent.last - extent.first));
    }
    return extent.first + *start;
}

/// Of a hosted film, the largest picture is the one that needs no encoding and that friends have.
void Viewer::set_window(player::Size size) {
    if (!options_.stream.network.hosted) stream_.set_window(size.width, size.height);
}

void Viewer::set_comfort(const Comfort& comfort) {
    // Cubic, so that the steps sound even.
    player_.set_volume(comfort.muted ? 0 : static_cast<float>(std::pow(comfort.volume / 100.0, 3)));
    sound_delay_ = comfort.sound_delay;
}

void Viewer::begin(sync::Room& room, sync::ItemId item) {
    room_ = &room;
    item_ = item;
    if (options_.output != Output::untimed) open_sound();
    thread_ = std::jthread([this](std::stop_token stop) {
        try {
            options_.output == Output::untimed ? run_untimed(stop) : follow_room(stop);
        } catch (const std::exception& error) {
            const std::scoped_lock lock(mutex_);
            snapshot_.failure = error.what();
        }
    });
}

void Viewer::end() {
    thread_ = {};
    sound_.reset();
}

Snapshot Viewer::snapshot() const {
    std::unique_lock lock(mutex_);
    Snapshot snapshot = snapshot_;
    lock.unlock();
    snapshot.totals = player_.totals();
    return snapshot;
}

void Viewer::open_sound() {
    const player::Render render = [this](std::span<float> out, WallTime audible_at) {
        player_.render(out, audible_at + sound_delay_.load());
    };
    const auto speakers = [this, render] { return player::open_speakers(format_, render); };
    const auto silence = [this, render] { return player::open_silent_output(format_, render); };
    const bool is_heard =
        options_.output == Output::desktop && dash::offers(*manifest(), dash::Kind::audio);
    sound_ = is_heard ? player::open_lasting_output(speakers, silence, 500ms, notify_) : silence();
}

/// Returns the further notice that a start needs.
Duration Viewer::tend_sound(WallTime now, player::Phase phase, const sync::Room::View& room) {
    if (!sound_->can_rest()) return 0s;
    const SoundRest::Advice advice = sound_rest_.step(now, is_still(phase, room), room.others == 0);
    sound_->set_needed(advice.needs_device);
    return advice.wake_up;
}

void Viewer::follow_room(std::stop_token stop) {
    for (bool was_live = false; !stop.stop_requested();) {
        const dash::Extent extent = stream_.extent(WallClock::now());
        was_live = was_live || extent.live;
        if (was_live) room_->report_live_window(extent.first, extent.last);
        const sync::Room::View room = room_->view();
        const WallTime now = WallClock::now();
        player::Status status = player_.update(now);
        const Duration wake_up = tend_sound(now, status.phase, room);
        if (room.state && room.state->film.item() == item_) {
            if (auto curve = planning_.poll()) follower_.adopt(std::move(*curve));
            const amp::Supply supply = planning_.supply(status.position, room.state->speed);
            const bool is_alone = room.others == 0 || room.is_out;
            status = obey(follower_.step(now, *room.state, is_alone, status, supply), now, status);
            const bool is_full = supply.buffer >= options_.stream.buffer_ahead - 1s;
            room_->report({room.state->revision, now, follower_.activity(status.phase),
                           status.position, status.latency,
                           is_full ? Duration::max() : supply.buffer, item_,
                           status.phase == player::Phase::ended, wake_up});
            subtitles_.update(status.position);
        }
        publish(now, status, room, extent);
        room_->await_change(room, tick_for(status.phase, room), stop);
    }
}

player::Status Viewer::obey(const Follower::Orders& orders, WallTime now,
                            const player::Status& status) {
    const player::Tempo tempo = follower_.tempo();
    player_.set_tempo(tempo);
    stream_.set_tempo(tempo.speed.after * std::max(1.0, tempo.curve.rate_at(status.position)));
    if (orders.plan) {
        planning_.request(status.position, follower_.gap(), tempo.speed.after);
        ++plans_;
    }
    if (orders.stop) player_.stop_at(*orders.stop);
    if (orders.start) player_.start(*orders.start);
    if (!orders.cue) return status;
    player_.cue(*orders.cue);
    return player_.update(now);
}

/// The same pipeline, on a clock that advances whenever the decoders are ready.
void Viewer::run_untimed(std::stop_token stop) {
    constexpr Duration block = 40ms;
    std::vector<float> discarded(format_.samples_in(format_.frames_in(block)));
    WallTime now;
    player_.cue(start_position());
    player_.start(now);
    for (player::Status status; status.phase != player::Phase::ended && !stop.stop_requested();) {
        if (player_.await_decoders(1ms)) {
            player_.render(discarded, now);
            now += block;
        }
        player_.take_picture(now);
        status = player_.update(now);
        subtitles_.update(status.position);
        publish(WallClock::now(), status, {}, stream_.extent(WallClock::now()));
    }
}

void Viewer::publish(WallTime now, const player::Status& status, const sync::Room::View& room,
                     const dash::Extent& extent) {
    const dash::StreamStatus stream = stream_.status();
    // What a friend gets from the swarm, the swarm counts.
    const bool is_swarmed = options_.role == Role::join && options_.stream.network.hosted;
    const MediaTime buffered_until = std::min(stream.buffered_until(), manifest()->end());
    const std::scoped_lock lock(mutex_);
    snapshot_ = {.time = now,
                 .player = status,
                 .paused = room.state && room.state->paused,
                 .speed = room.state ? room.state->speed : 1,
                 .peers = room.others,
                 .waits = room.state && room.state->waits,
                 .awaited = room.awaited,
                 .gap = follower_.gap(),
                 .buffer = buffered_until == forever
                               ? 0s
                               : std::max<Duration>(0s, buffered_until - status.position),
                 .throughput = stream.throughput,
                 .plan = follower_.tempo().curve,
                 .switches = stream.switches,
                 .mean_quality = stream.mean_quality,
                 .jumps = follower_.jumps(),
                 .plans = plans_,
                 .downloaded_bytes = is_swarmed ? 0 : stream.downloaded_bytes,
                 .extent = extent};
}

}  // namespace tutti::app
