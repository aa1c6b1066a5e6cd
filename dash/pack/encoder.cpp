#include "dash/pack/encoder.h"

#include "dash/pack/check.h"

namespace tutti::dash::pack {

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
