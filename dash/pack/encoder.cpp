#include "dash/pack/encoder.h"

#include "dash/pack/check.h"

namespace tutti::dash::pack {

void describe(AVCodecContext& encoder, const PictureFormat& format) {
    encoder.width = format.width;
    encoder.height = format.height;
    encoder.sample_aspect_ratio = format.pixel_shape;
    encoder.pix_fmt = AV_PIX_FMT_YUV420P;
    encoder.color_primaries = format.colour.primaries;
    encoder.color_trc = format.colour.transfer;
    encoder.colorspace = format.colour.matrix;
    encoder.color_range = format.colour.range;
    encoder.time_base = picture_time_base;
    encoder.framerate = format.rate;
}

Encoder::Encoder(const char* name, const std::function<void(AVCodecContext&)>& configure) {
    const AVCodec* codec = avcodec_find_encoder_by_name(name);
    if (codec == nullptr) throw Error("this FFmpeg was built without the encoder {}", name);
    context_.reset(avcodec_alloc_context3(codec));
    context_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    context_->thread_count = 0;  // as many as there are cores
    configure(*context_);
    check(avcodec_open2(context_.get(), codec, nullptr), fmt::format("start the encoder {}", name));
}

CodecParameters Encoder::parameters() const {
    CodecParameters parameters(avcodec_parameters_alloc());
    check(avcodec_parameters_from_context(parameters.get(), context_.get()), "describe a track");
    return parameters;
}

void Encoder::encode(const AVFrame* frame, const PacketSink& sink) {
    check(avcodec_send_frame(context_.get(), frame), "encode");
    while (true) {
        Packet packet(av_packet_alloc());
        const int result = avcodec_receive_packet(context_.get(), packet.get());
        if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
        check(result, "encode");
        sink(std::move(packet));
    }
}

}  // namespace tutti::dash::pack
