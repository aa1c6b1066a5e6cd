#include "player/decode/lookahead.h"

#include <algorithm>

#include "amp/motion.h"
#include "amp/sound_features.h"
#include "base/error.h"
#include "player/decode/scaler.h"
#include "player/decode/sound_converter.h"

namespace tutti::player {
namespace {

/// Thrown through the decoder when the rest of a segment is not needed.
struct Enough : std::exception {};

void glance(const std::vector<dash::SegmentPtr>& segments, Decoder::Sink sink) {
    Decoder decoder(Decoder::Effort::glance, std::move(sink));
    try {
        for (const dash::SegmentPtr& segment : segments) decoder.decode(*segment);
        decoder.drain();
    } catch (const Enough&) {
        // The series is as long as it gets.
    } catch (const Error&) {
        // Playback reports what cannot be decoded, when it gets there.
    }
}

amp::Features measure_sound(const std::vector<dash::SegmentPtr>& segments, MediaTime from,
                            MediaTime to) {
    if (std::ranges::none_of(segments, [](const dash::SegmentPtr& segment) {
            return segment->samples.codec != nullptr;
        }))
        return {};
    const SoundFormat mono{.channels = 1};
    SoundConverter converter(mono);
    PcmQueue queue(mono);
    glance(segments, [&](const Decoder::Output& decoded) {
        if (dash::film_time(decoded.frame->pts) > to) throw Enough();
        queue.push(converter.convert(decoded));
    });
    const MediaTime end = std::min(to, segments.back()->end);
    std::vector<float> samples(mono.samples_in(mono.frames_in(end - from)));
    queue.read(mono.index_of(from), samples);
    return amp::sound_features(samples, mono.rate, from);
}

amp::Thumbnail thumbnail_of(const AVFrame& picture, Scaler& scaler) {
    using amp::Thumbnail;
    const dash::Frame small =
        scaler.convert(picture, Thumbnail::width, Thumbnail::height, AV_PIX_FMT_GRAY8);
    Thumbnail thumbnail;
    for (std::ptrdiff_t row = 0; row < Thumbnail::height; ++row) {
        std::copy_n(small->data[0] + row * small->linesize[0], Thumbnail::width,
                    thumbnail.luma.data() + row * Thumbnail::width);
    }
    return thumbnail;
}

amp::Series motion_series(const std::vector<dash::SegmentPtr>& segments, MediaTime from,
                          MediaTime to, WallTime deadline, std::stop_token stop) {
    // Closer pictures differ by less than a pixel of a thumbnail.
    constexpr Duration spacing = 75ms;
    amp::Series series;
    Scaler scaler;
    std::optional<std::pair<MediaTime, amp::Thumbnail>> previous;
    glance(segments, [&](const Decoder::Output& decoded) {
        if (stop.stop_requested()) throw Cancelled();
        const MediaTime time = dash::film_time(decoded.frame->pts);
        if (time > to || WallClock::now() > deadline) throw Enough();
        if (time < from || (previous && time < previous->first + spacing)) return;

        const amp::Thumbnail current = thumbnail_of(*decoded.frame, scaler);
        if (previous) {
            const double speed =
                amp::mean_motion(previous->second, current) / to_seconds(time - previous->first);
            series.points.push_back({previous->first, speed});
        }
        previous = {time, current};
    });
    return series;
}

}  // namespace

amp::Features look_ahead(const Footage& footage, WallTime deadline, std::stop_token stop) {
    amp::Features features = measure_sound(footage.sound, footage.from, footage.to);
    features.motion = motion_series(footage.picture, footage.from, footage.to, deadline, stop);
    return features;
}

}  // namespace tutti::player
