#include "player/decode/hardware.h"

#include <utility>

extern "C" {
#include <libavutil/hwcontext.h>
}

namespace tutti::player {

void Hardware::equip(AVCodecContext& decoder) {
    if (has_failed_) return;
    for (int index = 0; const AVCodecHWConfig* way = avcodec_get_hw_config(decoder.codec, index);
         ++index) {
        if ((way->methods & AV_CODEC_HW_CONFIG_METHOD_HW_DEVICE_CTX) == 0) continue;
        const auto [device, is_new] = devices_.try_emplace(way->device_type);
        if (AVBufferRef* opened = nullptr;
            is_new && av_hwdevice_ctx_create(&opened, way->device_type, nullptr, nullptr, 0) == 0)
            device->second.reset(opened);
        if (!device->second) continue;
        decoder.hw_device_ctx = av_buffer_ref(device->second.get());
        return;
    }
    fall_back(fmt::format("no hardware decoder opens for {}", avcodec_get_name(decoder.codec_id)));
}

dash::Frame Hardware::fetch(dash::Frame picture) {
    if (picture->hw_frames_ctx == nullptr) return picture;
    dash::Frame copy(av_frame_alloc());
    if (const int error = av_hwframe_transfer_data(copy.get(), picture.get(), 0); error < 0) {
        has_failed_ = true;
        fall_back("the hardware decoder failed: " + dash::ffmpeg_message(error));
        return nullptr;
    }
    av_frame_copy_props(copy.get(), picture.get());
    return copy;
}

void Hardware::fall_back(std::string_view reason) {
    if (!std::exchange(has_told_, true))
        notify_(fmt::format("decoding in software, as {}", reason));
}

}  // namespace tutti::player
