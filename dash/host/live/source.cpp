#include "dash/host/live/source.h"

#include <cstring>

#include "base/error.h"
#include "dash/pack/input.h"

namespace tutti::dash::host::live {
namespace {

/// The frames of sound that are kept from before the first picture: about a second.
constexpr std::size_t longest_run_in = 48;

std::optional<pack::Orientation> stated_orientation(const AVPacket& packet) {
    std::array<std::int32_t, 9> matrix{};
    std::size_t size = 0;
    const auto* data = av_packet_get_side_data(&packet, AV_PKT_DATA_DISPLAYMATRIX, &size);
    if (data == nullptr || size < sizeof matrix) return std::nullopt;
    std::memcpy(matrix.data(), data, sizeof matrix);
    return pack::orientation_of(matrix);
}

}  // namespace

Duration length_of_sound(const AVFrame& sound) {
    return to_duration(sound.nb_samples, std::max(1, sound.sample_rate));
}

Source::Source(SourceName name, Take take, std::stop_token stop) {
    const std::stop_callback link(stop, [this] { cancel_.request_stop(); });
    demuxer_.emplace(std::move(name), cancel_.get_token());
    if (take != Take::picture) sound_ = find_track(AVMEDIA_TYPE_AUDIO);
    if (take == Take::sound) {
        if (!sound_) throw Error("{} has no sound", label());
        return;
    }
    picture_ = find_track(AVMEDIA_TYPE_VIDEO);
    if (!picture_) throw Error("{} has no picture", label());
    await_picture();
}

Frame Source::poster(const pack::PictureFormat& format) const {
    Frame result;
    const auto keep = [&result](Frame picture) { result = std::move(picture); };
    pack::PictureConverter converter(orientation_, format);
    converter.convert(Frame(av_frame_clone(first_picture_.get())), keep);
    converter.convert(nullptr, keep);
    if (!result) throw Error("cannot convert the picture of {}", label());
    return result;
}

Frame Source::next(std::stop_token stop) {
    const std::stop_callback link(stop, [this] { cancel_.request_stop(); });
    while (ready_.empty() && !ended_) read();
    if (ready_.empty()) return nullptr;
    Frame frame = std::move(ready_.front());
    ready_.pop_front();
    return frame;
}

/// The first stream of its type, unless another is marked as the default.
std::optional<Source::Track> Source::find_track(AVMediaType type) const {
    const auto is_default = [](const AVStream* stream) {
        return (stream->disposition & AV_DISPOSITION_DEFAULT) != 0;
    };
    AVStream* best = nullptr;
    for (AVStream* stream : demuxer_->streams()) {
        const bool fits = type == AVMEDIA_TYPE_VIDEO ? pack::is_moving_picture(*stream)
                                                     : stream->codecpar->codec_type == type;
        if (fits && (best == nullptr || (is_default(stream) && !is_default(best)))) best = stream;
    }
    if (best == nullptr) return std::nullopt;
    return Track{best, pack::StreamDecoder(*best, 0s)};
}

void Source::await_picture() {
    const AVRational rate = format_.rate = demuxer_->frame_rate(*picture_->stream);
    while (!first_picture_) {
        if (ended_) throw Error("{} ended before its first picture", label());
        while (ready_.size() > longest_run_in) ready_.pop_front();
        read();
    }
    format_ = pack::upright_format(*first_picture_, orientation_, rate);
}

void Source::read() {
    const Packet packet = demuxer_->next();
    ended_ = !packet;
    for (std::optional<Track>* slot : {&picture_, &sound_}) {
        if (!*slot) continue;
        Track& track = **slot;
        if (packet && packet->stream_index != track.stream->index) continue;
        if (packet && !first_picture_)
            orientation_ = stated_orientation(*packet).value_or(orientation_);
        track.decoder.decode(packet.get(), [&](Frame frame) { accept(track, std::move(frame)); });
    }
}

void Source::accept(Track& track, Frame frame) {
    // Bare streams have no timestamps, and one that stood still would never be paced.
    const bool is_stuck = std::exchange(track.last_stamp, frame->pts) == frame->pts;
    if (is_stuck || frame->pts == AV_NOPTS_VALUE) frame->pts = track.expected;
    if (is_picture(*frame)) {
        track.expected = frame->pts + av_rescale_q(1, av_inv_q(format_.rate), film_time_base);
        frame->sample_aspect_ratio = demuxer_->pixel_shape(*track.stream, *frame);
        if (!first_picture_) first_picture_.reset(av_frame_clone(frame.get()));
    } else {
        track.expected = frame->pts + length_of_sound(*frame).count();
    }
    ready_.push_back(std::move(frame));
}

}  // namespace tutti::dash::host::live
