#include "app/sim/excerpt.h"

#include <algorithm>
#include <cstring>
#include <fstream>

#include "player/player.h"

namespace tutti::app {
namespace {

constexpr player::SoundFormat format;

void play(player::Player& player, MediaTime from, MediaTime to, std::vector<float>& sound,
          std::stop_token stop) {
    constexpr Duration block = 10ms;
    WallTime now;
    player.cue(from);
    player.start(now);
    player.stop_at(to);
    for (auto phase = player::Phase::starting;
         phase != player::Phase::ended && player.position(now) < to;
         phase = player.update(now).phase) {
        if (stop.stop_requested()) throw Cancelled();
        player.take_picture(now);
        if (!player.await_decoders(1ms)) continue;
        const std::size_t count = format.samples_in(format.frames_in(block));
        sound.resize(sound.size() + count);
        player.render(std::span(sound).last(count), now);
        now += block;
    }
}

void write_wav(const std::string& path, std::span<const float> sound) {
    std::ofstream file(path, std::ios::binary);
    const auto put = [&file](std::int64_t value, int bytes) {
        for (int byte = 0; byte < bytes; ++byte) file.put(static_cast<char>(value >> (8 * byte)));
    };
    const std::int64_t size = 2 * std::ssize(sound);
    const std::int64_t frame_size = std::int64_t{2} * format.channels;
    file << "RIFF";
    put(36 + size, 4);
    file << "WAVEfmt ";
    put(16, 4);
    put(1, 2);  // PCM
    put(format.channels, 2);
    put(format.rate, 4);
    put(format.rate * frame_size, 4);
    put(frame_size, 2);
    put(16, 2);
    file << "data";
    put(size, 4);
    for (const float sample : sound)
        put(std::lround(std::clamp(sample * 32768, -32768.0F, 32767.0F)), 2);
    if (!file.flush()) throw Error("cannot write {}: {}", path, std::strerror(errno));
}

}  // namespace

amp::Features measure_excerpt(dash::Stream& stream, MediaTime from, MediaTime to,
                              std::stop_token stop) {
    player::Footage footage{from, to};
    // In step, since the buffer holds only so much of a file whose tracks come together.
    for (MediaTime sound = from, picture = from; std::min(sound, picture) < to;) {
        const bool is_sound = sound < picture;
        MediaTime& next = is_sound ? sound : picture;
        stream.set_playhead(next);
        const dash::SegmentPtr segment =
            stream.read(is_sound ? dash::Kind::audio : dash::Kind::video, next, stop);
        (is_sound ? footage.sound : footage.picture).push_back(segment);
        next = segment->end;
    }
    return look_ahead(footage, WallTime::max(), stop);
}

void write_audition(const std::string& path, dash::Stream& stream, const Audition& audition,
                    std::stop_token stop) {
    player::Player player(stream, format);
    player.set_tempo({.curve = audition.curve});
    std::vector<float> sound;
    MediaTime from = audition.from;
    if (audition.jump != 0s) {
        play(player, from, audition.jump_at, sound, stop);
        sound.resize(sound.size() +
                     format.samples_in(format.frames_in(std::max<Duration>(0s, -audition.jump))));
        from = audition.jump_at + std::max<Duration>(0s, audition.jump);
    }
    play(player, from, audition.to, sound, stop);
    write_wav(path, sound);
}

}  // namespace tutti::app
