#include "player/decode/decoder.h"

#include <algorithm>
#include <span>

#include "base/error.h"
#include "dash/media/layers.h"

namespace tutti::player {
namespace {

bool same_set_up(const AVCodecParameters& a, const AVCodecParameters& b) {
    const auto extradata = [](const AVCodecParameters& codec) {
        return std::span(codec.extradata, static_cast<std::size_t>(codec.extradata_size));
    };
    return a.codec_id == b.codec_id && a.width == b.width && a.height == b.height &&
           a.sample_rate == b.sample_rate && a.ch_layout.nb_channels == b.ch_layout.nb_channels &&
           std::ranges::equal(extradata(a), extradata(b));
}

/// The time before which no picture of the segment is on show at `aim`, nor a field of one that is.
/// Only H.264 says for certain which pictures no other needs.
MediaTime unseen_before(const dash::Samples& samples, MediaTime aim) {
    constexpr Duration field = 21ms;
    MediaTime time = MediaTime::min();
    if (samples.codec->codec_id != AV_CODEC_ID_H264) return time;
    for (const dash::Packet& packet : samples.packets) {
        if (packet->pts != AV_NOPTS_VALUE && dash::film_time(packet->pts) <= aim)
            time = std::max(time, dash::film_time(packet->pts) - field);
    }
    return time;
}

}  // namespace

bool Decoder::decode(const dash::Segment& segment) {
    return decode_from(segment, segment.period_start);
}

bool Decoder::decode_from(const dash::Segment& segment, MediaTime wanted_from) {
    const auto& codec = segment.samples.codec;
    // Sound comes out at once, and a frame needs the one before it even across a period's border.
    const bool holds_frames = context_ && context_->codec_type == AVMEDIA_TYPE_VIDEO;
    const bool has_lost_device =
        context_ && context_->hw_device_ctx != nullptr && hardware_->has_failed();
    if (!codec || has_lost_device || (holds_frames && segment.period_start != period_start_) ||
        (context_ && (!same_set_up(*codec, *codec_) || segment.has_layers != has_layers_)))
        drain();
    if (!codec) return true;
    if (!context_) open(segment);
    period_start_ = segment.period_start;
    period_end_ = segment.period_end;
    const MediaTime unseen = unseen_before(segment.samples, aim_);
    std::size_t damaged = 0;
    for (const dash::Packet& packet : segment.samples.packets) {
        // Chunks that were downloaded twice may overlap, and only a key frame can be decoded again.
        const bool is_repeat = codec->codec_type == AVMEDIA_TYPE_VIDEO &&
                               (packet->flags & AV_PKT_FLAG_KEY) == 0 &&
                               packet->dts != AV_NOPTS_VALUE && packet->dts <= last_dts_;
        if (is_repeat) continue;
        last_dts_ = packet->dts;
        // An empty packet would mean the end of the stream.
        if (packet->size == 0 || skips(*packet, wanted_from, unseen) || send(packet.get()))
            continue;
        if (segment.has_layers) {
            // Only decoding shows damage inside a layer, and those below it may be whole.
            drain();
            return decode_from(*dash::joined(segment.lower),
                               std::max(wanted_from, dash::film_time(packet->pts)));
        }
        ++damaged;
    }
    return 2 * damaged <= segment.samples.packets.size();
}

/// A little behind, pictures that no other needs are skipped. Far behind, all up to a key frame.
bool Decoder::skips(const AVPacket& packet, MediaTime wanted_from, MediaTime unseen) {
    if (!playhead_ || packet.pts == AV_NOPTS_VALUE) return false;
    // The way from a key frame to the first picture that is wanted is due when that picture is.
    const MediaTime over = std::max(wanted_from, dash::film_time(packet.pts + packet.duration));
    const MediaTime playhead = playhead_();
    const bool is_unwanted = over + 100ms < playhead || dash::film_time(packet.pts) < unseen;
    context_->skip_frame = is_unwanted ? AVDISCARD_NONREF : AVDISCARD_DEFAULT;
    awaits_key_ = (packet.flags & AV_PKT_FLAG_KEY) == 0 && (awaits_key_ || over + 500ms < playhead);
    return awaits_key_;
}

void Decoder::drain() {
    if (context_) send(nullptr);
    context_.reset();
}

void Decoder::open(const dash::Segment& segment) {
    codec_ = segment.samples.codec;
    last_dts_ = AV_NOPTS_VALUE;
    has_layers_ = segment.has_layers;
    // FFmpeg's own VP9 decoder would show each layer as a picture.
    const AVCodec* decoder = has_layers_ ? avcodec_find_decoder_by_name("libvpx-vp9")
                                         : avcodec_find_decoder(codec_->codec_id);
    if (decoder == nullptr) {
        throw Error("this FFmpeg has no decoder for {}",
                    has_layers_ ? "layered VP9, which takes libvpx"
                                : fmt::format("the codec {}", avcodec_get_name(codec_->codec_id)));
    }

    dash::CodecContext context(avcodec_alloc_context3(decoder));
    avcodec_parameters_to_context(context.get(), codec_.get());
    context->pkt_timebase = dash::film_time_base;
    context->thread_count = effort_ == Effort::exact ? 0 : 1;  // 0: as many as there are cores
    if (effort_ == Effort::glance && codec_->codec_type == AVMEDIA_TYPE_VIDEO) {
        context->skip_loop_filter = AVDISCARD_ALL;
        context->skip_frame = AVDISCARD_NONREF;
    }
    if (hardware_ != nullptr) hardware_->equip(*context);
    if (const int error = avcodec_open2(context.get(), decoder, nullptr); error < 0) {
        throw Error("cannot decode the stream's {}: {}", decoder->name,
                    dash::ffmpeg_message(error));
    }
    context_ = std::move(context);
}

bool Decoder::send(const AVPacket* packet) {
    int errors = avcodec_send_packet(context_.get(), packet) < 0 ? 1 : 0;
    // An error stands for one damaged frame. The bound is for a decoder that reports no others.
    constexpr int most_errors = 32;
    while (errors < most_errors) {
        dash::Frame frame(av_frame_alloc());
        const int result = avcodec_receive_frame(context_.get(), frame.get());
        if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) break;
        if (result == 0 && hardware_ != nullptr) frame = hardware_->fetch(std::move(frame));
        if (result < 0 || !frame) {
            ++errors;
            continue;
        }
        // The container's word on the pixels' shape goes before the codec's.
        if (codec_->sample_aspect_ratio.num > 0)
            frame->sample_aspect_ratio = codec_->sample_aspect_ratio;
        if (frame->pts == AV_NOPTS_VALUE) frame->pts = frame->best_effort_timestamp;
        if (frame->pts != AV_NOPTS_VALUE) sink_({std::move(frame), period_start_, period_end_});
    }
    return errors == 0;
}

}  // namespace tutti::player
