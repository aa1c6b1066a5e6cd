#include "player/decode/track_decoding.h"

#include <algorithm>

#include "base/text.h"
#include "player/decode/presentable.h"
#include "player/decode/sound_converter.h"
#include "player/decode/upright.h"

namespace tutti::player {
namespace {

/// Sound codecs overlap their frames, and need this much before they sound right (Opus: 80 ms).
constexpr Duration sound_preroll = 100ms;
/// Timestamps from different timescales differ by less than this.
constexpr Duration rounding = 500us;

/// A manifest may give only nominal times, and a low-latency chunk seldom has a key frame, so what
/// is needed can be in a segment before.
dash::SegmentPtr first_segment(dash::Stream& stream, dash::Kind kind, MediaTime needed,
                               std::stop_token stop) {
    constexpr Duration longest_way_back = 20s;
    constexpr Duration step = 2ms;
    dash::SegmentPtr segment = stream.read(kind, needed, stop);
    const bool past_the_end = segment->end == forever && !segment->samples.codec;
    if (past_the_end && segment->start > stream.manifest()->start())
        return stream.read(kind, segment->start - step, stop);

    const MediaTime earliest = std::max(
        {segment->period_start, needed - longest_way_back, stream.extent(WallClock::now()).first});
    while (segment->samples.codec && segment->samples.first_key_time() > needed + rounding &&
           segment->start - step >= earliest) {
        segment = stream.read(kind, segment->start - step, stop);
    }
    return segment;
}

template <typename OnBlank>
void decode_track(dash::Stream& stream, dash::Kind kind, MediaTime from, Decoder& decoder,
                  const OnBlank& on_blank, std::stop_token stop) {
    for (auto segment = first_segment(stream, kind, from, stop);;
         segment = stream.read(kind, segment->end, stop)) {
        if (!decoder.decode(*segment)) {
            stream.notify(fmt::format("skipping the {} at {}: the stream's data is damaged there",
                                      noun(kind),
                                      clock_text(segment->start - stream.manifest()->start())));
        }
        if (segment->end == forever) break;
        if (!segment->samples.codec) on_blank(segment->end);
    }
    decoder.drain();
}

/// Passes on, in order and once each, the pictures from the one on show at `from`.
class PictureFilter {
public:
    PictureFilter(MediaTime from, const PictureSink& sink) : from_(from), sink_(sink) {}

    void add(Decoder::Output decoded) {
        const MediaTime time = dash::film_time(decoded.frame->pts);
        const bool in_period =
            time + rounding >= decoded.period_start && time + rounding < decoded.period_end;
        if (!in_period || (last_ && time <= *last_ + rounding)) return;
        if (last_) interval_ = std::min<Duration>(time - *last_, 1s);
        last_ = time;

        if (time > from_ + rounding) flush();
        held_ = {time, std::move(decoded.frame)};
        if (time + rounding >= from_) flush();
    }

    void flush() {
        if (!held_.frame) return;
        held_.frame = upright(presentable(std::move(held_.frame), scaler_));
        sink_.deliver(std::exchange(held_, {}));
    }

    bool has_delivered() const { return last_ && !held_.frame; }
    MediaTime end() const { return last_ ? std::max(from_, *last_ + interval_) : from_; }

private:
    MediaTime from_;
    const PictureSink& sink_;
    Scaler scaler_;
    Picture held_;  // until the next one shows whether it is the one for `from_`
    std::optional<MediaTime> last_;
    Duration interval_ = 40ms;
};

}  // namespace

MediaTime decode_pictures(dash::Stream& stream, MediaTime from, const PictureSink& sink,
                          std::stop_token stop, Hardware* hardware) {
    PictureFilter filter(from, sink);
    Decoder decoder(
        Decoder::Effort::exact,
        [&](Decoder::Output decoded) {
            if (stop.stop_requested()) throw Cancelled();
            filter.add(std::move(decoded));
        },
        hardware);
    decoder.aim_at(from);
    // Until playback has begun nothing is late, however long the way from the key frame takes.
    decoder.race([&] {
        const MediaTime playhead = sink.playhead();
        return playhead > from && filter.has_delivered() ? playhead : MediaTime::min();
    });
    const auto on_blank = [&](MediaTime end) {
        if (end <= from) return;
        filter.flush();
        sink.skip_to(end);
    };
    decode_track(stream, dash::Kind::video, from, decoder, on_blank, stop);
    filter.flush();
    return filter.end();
}

MediaTime decode_sound(dash::Stream& stream, MediaTime from, SoundFormat format,
                       const SoundSink& sink, std::stop_token stop) {
    SoundConverter converter(format);
    MediaTime end = from;
    Decoder decoder(Decoder::Effort::exact, [&](const Decoder::Output& decoded) {
        if (stop.stop_requested()) throw Cancelled();
        PcmChunk chunk = converter.convert(decoded);
        const MediaTime chunk_end =
            format.time_of(chunk.first + format.frames_of(chunk.samples.size()));
        if (chunk.samples.empty() || chunk_end < from - sound_preroll / 2) return;
        end = std::max(end, chunk_end);
        sink.deliver(std::move(chunk));
    });
    const MediaTime first =
        std::max(from - sound_preroll, std::min(from, stream.extent(WallClock::now()).first));
    decode_track(stream, dash::Kind::audio, first, decoder, sink.skip_to, stop);
    return end;
}

}  // namespace tutti::player
