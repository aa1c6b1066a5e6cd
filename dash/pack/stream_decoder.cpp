#include "dash/pack/stream_decoder.h"

extern "C" {
#include <libavformat/avformat.h>
}

#include "dash/pack/check.h"

namespace tutti::dash::pack {

CodecContext open_decoder(const AVStream& stream) {
    const AVCodec* codec = avcodec_find_decoder(stream.codecpar->codec_id);
    const char* name = avcodec_get_name(stream.codecpar->codec_id);
    if (codec == nullptr) throw Error("this FFmpeg has no decoder for the codec {}", name);

    CodecContext context(avcodec_alloc_context3(codec));
    const std::string action = fmt::format("decode {}", name);
    check(avcodec_parameters_to_context(context.get(), stream.codecpar), action);
    context->pkt_timebase = film_time_base;
    context->thread_count = 0;  // as many as there are cores
    // Subtitles in a legacy encoding would be refused. We convert them instead.
    context->sub_charenc_mode = FF_SUB_CHARENC_MODE_IGNORE;
    check(avcodec_open2(context.get(), codec, nullptr), action);
    return context;
}

void StreamDecoder::decode(const AVPacket* packet, const FrameSink& sink) {
    if (packet != nullptr && packet->size == 0) return;  // it would mean the end of the stream
    if (avcodec_send_packet(context_.get(), packet) < 0) ++damaged_;

    // An error stands for one damaged frame. The bound is for a decoder that reports no others.
    constexpr int most_errors = 32;
    for (int errors = 0; errors < most_errors;) {
        Frame frame(av_frame_alloc());
        const int result = avcodec_receive_frame(context_.get(), frame.get());
        if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
        if (result < 0) {
            ++errors;
            ++damaged_;
            continue;
        }
        frame->pts = frame->best_effort_timestamp;
        if (frame->pts != AV_NOPTS_VALUE) frame->pts -= origin_.count();
        ++decoded_;
        sink(std::move(frame));
    }
}

}  // namespace tutti::dash::pack
