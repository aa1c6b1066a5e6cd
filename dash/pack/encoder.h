#pragma once

#include <functional>

#include "dash/media/ffmpeg.h"
#include "dash/pack/picture.h"

namespace tutti::dash::pack {

using CodecParameters = Handle<AVCodecParameters, avcodec_parameters_free>;
using PacketSink = std::function<void(Packet)>;

/// Tells an encoder what pictures it will get.
void describe(AVCodecContext& encoder, const PictureFormat& format);

/// One of FFmpeg's encoders, with its headers kept out of the packets as MP4 wants them. Every
/// member throws Error.
class Encoder {
public:
    Encoder(const char* name, const std::function<void(AVCodecContext&)>& configure);

    CodecParameters parameters() const;
    const AVCodecContext& context() const { return *context_; }
    /// Null ends the stream, and delivers the packets that were held back.
    void encode(const AVFrame* frame, const PacketSink& sink);

private:
    CodecContext context_;
};

}  // namespace tutti::dash::pack
