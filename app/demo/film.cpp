#include "app/demo/film.h"

extern "C" {
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
}

#include "app/demo/scene.h"
#include "base/error.h"

namespace tutti::app {
namespace {

constexpr int pictures_per_second = 30;
constexpr int sample_rate = 48000;
constexpr int segment_seconds = 2;

void check(int result) {
    if (result < 0) throw Error("cannot make the demo's film: {}", dash::ffmpeg_message(result));
}

/// An encoder and its stream in the muxer.
class Track {
public:
    template <typename Configure>
    Track(AVFormatContext& muxer, const AVCodec* codec, Configure configure)
        : muxer_(muxer),
          encoder_(avcodec_alloc_context3(codec)),
          stream_(avformat_new_stream(&muxer, nullptr)) {
        configure(*encoder_, *frame_);
        encoder_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
        check(avcodec_open2(encoder_.get(), codec, nullptr));
        check(avcodec_parameters_from_context(stream_->codecpar, encoder_.get()));
        stream_->time_base = encoder_->time_base;
        frame_->nb_samples = encoder_->frame_size;
        frame_->pts = 0;
        check(av_frame_get_buffer(frame_.get(), 0));
    }

    double seconds() const {
        return static_cast<double>(frame_->pts) * av_q2d(encoder_->time_base);
    }

    template <typename Fill>
    void add(Fill fill) {
        check(av_frame_make_writable(frame_.get()));
        fill(*frame_, seconds());
        encode(frame_.get());
        frame_->pts += std::max(1, frame_->nb_samples);
    }

    void finish() { encode(nullptr); }

private:
    void encode(const AVFrame* frame) {
        check(avcodec_send_frame(encoder_.get(), frame));
        const dash::Packet packet(av_packet_alloc());
        while (avcodec_receive_packet(encoder_.get(), packet.get()) == 0) {
            if (packet->duration == 0) packet->duration = 1;
            av_packet_rescale_ts(packet.get(), encoder_->time_base, stream_->time_base);
            packet->stream_index = stream_->index;
            check(av_interleaved_write_frame(&muxer_, packet.get()));
        }
    }

    AVFormatContext& muxer_;
    dash::CodecContext encoder_;
    AVStream* stream_;
    dash::Frame frame_{av_frame_alloc()};
};

Track video_track(AVFormatContext& muxer, player::Size size) {
    const AVCodec* codec = avcodec_find_encoder_by_name("libx264");
    if (codec == nullptr) codec = avcodec_find_encoder(AV_CODEC_ID_MPEG4);  // always built in
    return {muxer, codec, [size](AVCodecContext& encoder, AVFrame& frame) {
                frame.width = encoder.width = size.width;
                frame.height = encoder.height = size.height;
                frame.format = encoder.pix_fmt = AV_PIX_FMT_YUV420P;
                encoder.time_base = {1, pictures_per_second};
                encoder.gop_size = segment_seconds * pictures_per_second;
                encoder.bit_rate = 600'000;
                av_opt_set(encoder.priv_data, "preset", "superfast", 0);
            }};
}

Track audio_track(AVFormatContext& muxer) {
    return {muxer, avcodec_find_encoder(AV_CODEC_ID_AAC),
            [](AVCodecContext& encoder, AVFrame& frame) {
                frame.sample_rate = encoder.sample_rate = sample_rate;
                frame.format = encoder.sample_fmt = AV_SAMPLE_FMT_FLTP;
                av_channel_layout_default(&encoder.ch_layout, 1);
                av_channel_layout_default(&frame.ch_layout, 1);
                encoder.time_base = {1, sample_rate};
                encoder.bit_rate = 64'000;
            }};
}

void fill_sound(AVFrame& frame, double seconds) {
    auto* samples = reinterpret_cast<float*>(frame.data[0]);
    for (int i = 0; i < frame.nb_samples; ++i)
        samples[i] = scene_sound(seconds + static_cast<double>(i) / sample_rate);
}

}  // namespace

void write_demo_film(const std::filesystem::path& manifest, player::Size size, Duration length,
                     const std::stop_token& stop) {
    AVFormatContext* raw = nullptr;
    check(avformat_alloc_output_context2(&raw, nullptr, "dash", manifest.c_str()));
    const Handle<AVFormatContext, avformat_free_context> muxer(raw);
    check(av_opt_set(muxer->priv_data, "seg_duration", std::to_string(segment_seconds).c_str(), 0));
    Track video = video_track(*muxer, size);
    Track audio = audio_track(*muxer);

    check(avformat_write_header(muxer.get(), nullptr));
    while (video.seconds() < to_seconds(length)) {
        if (stop.stop_requested()) throw Cancelled();
        video.add(paint_scene);
        while (audio.seconds() < video.seconds()) audio.add(fill_sound);
    }
    video.finish();
    audio.finish();
    check(av_write_trailer(muxer.get()));
}

}  // namespace tutti::app
