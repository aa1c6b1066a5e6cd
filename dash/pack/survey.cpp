#include "dash/pack/survey.h"

#include <algorithm>

#include "base/bytes.h"
#include "base/error.h"
#include "dash/pack/input.h"

namespace tutti::dash::pack {
namespace {

/// Sound that leads the picture by less than this is an encoder's run-in, and is cut off.
constexpr Duration longest_run_in = 50ms;

AVStream* main_picture(const Input& input) {
    const auto rank = [](const AVStream* stream) {
        return std::pair{stream->codecpar->width > 0,
                         (stream->disposition & AV_DISPOSITION_DEFAULT) != 0};
    };
    AVStream* best = nullptr;
    for (AVStream* stream : input.streams()) {
        if (is_moving_picture(*stream) && (best == nullptr || rank(stream) > rank(best)))
            best = stream;
    }
    return best;
}

std::optional<Duration> start_of_sound(const Input& input) {
    std::optional<Duration> earliest;
    for (const AVStream* stream : input.streams()) {
        if (stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO ||
            stream->start_time == AV_NOPTS_VALUE)
            continue;
        const Duration start{av_rescale_q(stream->start_time, stream->time_base, film_time_base)};
        earliest = std::min(start, earliest.value_or(start));
    }
    return earliest;
}

Frame first_picture(Input& input, const AVStream& stream, Orientation& orientation,
                    std::stop_token stop) {
    StreamDecoder decoder(stream, 0s);
    Frame first;
    const auto keep = [&first](Frame picture) {
        if (!first) first = std::move(picture);
    };
    while (!first) {
        if (stop.stop_requested()) throw Cancelled();
        const Packet packet = input.next();
        if (packet && packet->stream_index != stream.index) continue;
        decoder.decode(packet.get(), keep);
        if (!packet) break;
        std::size_t size = 0;
        const auto* data = av_packet_get_side_data(packet.get(), AV_PKT_DATA_DISPLAYMATRIX, &size);
        orientation = orientation_of({data, size}).value_or(orientation);
    }
    if (!first) input.fail("none of its pictures can be decoded");
    if (const auto* own = av_frame_get_side_data(first.get(), AV_FRAME_DATA_DISPLAYMATRIX))
        orientation = orientation_of({own->data, own->size}).value_or(orientation);
    return first;
}

}  // namespace

Survey survey(const std::filesystem::path& file, std::stop_token stop) {
    Input input(file);
    return survey(input, std::move(stop));
}

Survey survey(Input& input, std::stop_token stop) {
    const std::optional<Duration> sound_start = start_of_sound(input);
    AVStream* stream = main_picture(input);
    if (stream == nullptr) return {.origin = sound_start.value_or(0s)};

    Orientation orientation;
    const Frame picture = first_picture(input, *stream, orientation, stop);
    picture->sample_aspect_ratio = input.pixel_shape(*stream, *picture);
    const Duration start =
        picture->pts != AV_NOPTS_VALUE ? Duration{picture->pts} : sound_start.value_or(0s);
    return {Survey::Video{stream->index,
                          upright_format(*picture, orientation, input.frame_rate(*stream)),
                          orientation},
            sound_start && *sound_start < start - longest_run_in ? *sound_start : start};
}

}  // namespace tutti::dash::pack
