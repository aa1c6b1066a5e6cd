#include "player/player.h"

#include <algorithm>

#include "player/decode/track_decoding.h"

namespace tutti::player {
namespace {

/// Enough to ride out a slow frame or a change of decoder. A picture can take megabytes.
constexpr std::size_t pictures_ahead = 8;
constexpr Duration sound_ahead = 1500ms;
/// The decoders rest until this little is left, and then work in one go, while their data is
/// cached.
constexpr std::size_t few_pictures = 5;
constexpr Duration little_sound = 1100ms;
/// The lead at which a changed track is relied on again.
constexpr Duration caught_up = 1s;

}  // namespace

Player::Player(dash::Stream& stream, SoundFormat format, Decoding decoding)
    : stream_(stream), format_(format), playout_(format) {
    if (decoding == Decoding::hardware_if_possible)
        hardware_.emplace([&stream](const std::string& message) { stream.notify(message); });
}

template <typename Decode>
std::jthread Player::spawn(Progress& progress, Decode decode) {
    return std::jthread([this, &progress, decode](std::stop_token stop) {
        try {
            const MediaTime end = decode(stop);
            const std::scoped_lock lock(mutex_);
            progress.decoded_until = forever;
            progress.end = end;
            publish_supply();
        } catch (const Cancelled&) {
            // A new cue, or the player's end.
        } catch (const std::exception& error) {
            const std::scoped_lock lock(mutex_);
            failure_ = error.what();
        }
    });
}

void Player::cue(MediaTime position) {
    const std::scoped_lock threads(threads_mutex_);
    video_thread_.request_stop();
    audio_thread_ = {};
    video_thread_ = {};
    {
        const std::scoped_lock lock(mutex_);
        playout_.cue(position);
        video_ = audio_ = {};
    }
    playhead_ = position;
    stream_.set_playhead(position);
    restart(dash::Kind::video, position, false);
    restart(dash::Kind::audio, position, false);
}

void Player::change_tracks(const std::function<std::vector<dash::Kind>()>& change) {
    const std::scoped_lock threads(threads_mutex_);
    for (const dash::Kind kind : change()) {
        if (kind == dash::Kind::text || !video_thread_.joinable()) continue;
        std::unique_lock lock(mutex_);
        const Phase phase = playout_.status(WallClock::now()).phase;
        const bool running = phase == Phase::playing || phase == Phase::starting;
        const MediaTime position = playout_.rendered_until();
        lock.unlock();
        restart(kind, position, running);
    }
}

void Player::restart(dash::Kind kind, MediaTime position, bool catching_up) {
    const bool is_video = kind == dash::Kind::video;
    (is_video ? video_thread_ : audio_thread_) = {};
    const std::scoped_lock lock(mutex_);
    (is_video ? video_ : audio_) = {.catching_up = catching_up};
    publish_supply();
    if (is_video) {
        pictures_.clear();
        shown_since_cue_ = false;
        video_thread_ = spawn(video_, [this, position](std::stop_token stop) {
            const PictureSink sink{[&](Picture picture) { push_picture(std::move(picture), stop); },
                                   [&](MediaTime until) { advance(video_, until); },
                                   [&] { return playhead_.load(); }};
            return decode_pictures(stream_, position, sink, stop,
                                   hardware_ ? &*hardware_ : nullptr);
        });
    } else {
        audio_thread_ = spawn(audio_, [this, position](std::stop_token stop) {
            const SoundSink sink{[&](PcmChunk chunk) { push_sound(std::move(chunk), stop); },
                                 [&](MediaTime until) { advance(audio_, until); }};
            return decode_sound(stream_, position, format_, sink, stop);
        });
    }
}

void Player::start(WallTime when) {
    const std::scoped_lock lock(mutex_);
    playout_.start(when);
}

void Player::stop_at(MediaTime position) {
    const std::scoped_lock lock(mutex_);
    playout_.stop_at(position);
}

void Player::set_tempo(Tempo tempo) {
    const std::scoped_lock lock(mutex_);
    playout_.set_tempo(std::move(tempo));
}

void Player::set_volume(float gain) {
    const std::scoped_lock lock(mutex_);
    playout_.set_gain(gain);
}

Status Player::update(WallTime now) {
    const std::scoped_lock threads(threads_mutex_);  // a track being changed has an empty buffer
    std::unique_lock lock(mutex_);
    const MediaTime position = playout_.clock().position(now);
    // The sound callback shares our lock, and must never wait for the stream's.
    lock.unlock();
    playhead_ = position;
    stream_.set_playhead(position);
    const dash::StreamStatus buffer = stream_.status();
    lock.lock();

    if (failure_) throw Error("{}", *failure_);
    video_.buffered_until = buffer.video_until;
    audio_.buffered_until = buffer.audio_until;
    publish_supply();
    return playout_.status(now);
}

Totals Player::totals() const {
    const std::scoped_lock lock(mutex_);
    Totals totals = totals_;
    totals.sound = playout_.sound_played();
    totals.stalls = playout_.stalls();
    return totals;
}

MediaTime Player::position(WallTime now) const {
    const std::scoped_lock lock(mutex_);
    return playout_.clock().position(now);
}

void Player::render(std::span<float> out, WallTime audible_at) {
    const std::scoped_lock lock(mutex_);
    playout_.render(out, audible_at);
    if (audio_.decoded_until < playout_.rendered_until() + little_sound) sound_taken_.notify_all();
}

std::optional<Picture> Player::take_picture(WallTime now) {
    const std::scoped_lock lock(mutex_);
    const MediaTime position = playout_.clock().position(now) + 1us;
    std::optional<Picture> due;
    // After a cue the first picture is shown at once, even if the film has none quite that early.
    const auto is_due = [&](const Picture& picture) {
        return picture.time <= (shown_since_cue_ ? position : position + 500ms);
    };
    while (!pictures_.empty() && is_due(pictures_.front())) {
        due = std::move(pictures_.front());
        pictures_.pop_front();
        shown_since_cue_ = true;
        ++totals_.pictures;
        totals_.height = due->frame->height;
    }
    if (due && pictures_.size() <= few_pictures) pictures_taken_.notify_all();
    return due;
}

std::optional<WallTime> Player::next_picture_due() const {
    const std::scoped_lock lock(mutex_);
    if (pictures_.empty()) return std::nullopt;
    return playout_.clock().time_of(pictures_.front().time);
}

bool Player::await_decoders(Duration patience) {
    std::unique_lock lock(mutex_);
    return supply_changed_.wait_for(lock, patience, [this] {
        return playout_.can_start() && video_.decoded_until > playout_.rendered_until();
    });
}

void Player::push_picture(Picture picture, std::stop_token stop) {
    std::unique_lock lock(mutex_);
    if (!pictures_taken_.wait(lock, stop, [this] { return pictures_.size() < pictures_ahead; }))
        throw Cancelled();
    video_.decoded_until = picture.time;
    pictures_.push_back(std::move(picture));
    publish_supply();
}

void Player::push_sound(PcmChunk chunk, std::stop_token stop) {
    std::unique_lock lock(mutex_);
    const auto wanted = [this] {
        return audio_.decoded_until < playout_.rendered_until() + sound_ahead;
    };
    if (!sound_taken_.wait(lock, stop, wanted)) throw Cancelled();
    audio_.decoded_until = format_.time_of(chunk.first + format_.frames_of(chunk.samples.size()));
    playout_.push(std::move(chunk));
    publish_supply();
}

void Player::advance(Progress& progress, MediaTime position) {
    const std::scoped_lock lock(mutex_);
    progress.decoded_until = std::max(progress.decoded_until, position);
    publish_supply();
}

/// Pictures that are downloaded but decoded late are dropped; they do not hold up the sound.
void Player::publish_supply() {
    MediaTime until = forever;
    for (Progress* track : {&video_, &audio_}) {
        const MediaTime ready = track == &audio_
                                    ? std::min(audio_.buffered_until, audio_.decoded_until)
                                    : video_.buffered_until;
        const bool is_level = track->decoded_until >= playhead_.load() &&
                              ready > playout_.rendered_until() + caught_up;
        if (is_level) track->catching_up = false;
        if (!track->catching_up) until = std::min(until, ready);
    }
    playout_.set_supply(
        {.until = until,
         .has_picture = video_.catching_up || video_.decoded_until != MediaTime::min(),
         .film_end = std::max(video_.end, audio_.end)});
    supply_changed_.notify_all();
}

}  // namespace tutti::player
