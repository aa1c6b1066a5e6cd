#include <algorithm>
#include <thread>

#include <vpx/vp8cx.h>
#include <vpx/vpx_encoder.h>

#include "dash/media/superframe.h"
#include "dash/pack/check.h"
#include "dash/pack/ladder.h"
#include "dash/pack/picture_encoder.h"

// FFmpeg's wrapper of libvpx has no spatial layers, so this talks to the library itself. Layers
// work only in its real-time mode: one pass, a constant bit rate and no look-ahead.

namespace tutti::dash::pack {
namespace {

/// Of the real-time speeds, from 5 to 9, the one that calls use for layers.
constexpr int speed = 7;
/// Of 0 to 63. Finer than this, a still scene spends its budget on nothing that can be seen.
constexpr int finest_quantizer = 4;
constexpr int coarsest_quantizer = 56;
/// A viewer buffers whole segments, so the rate need be constant only over a few seconds.
constexpr unsigned buffer_ms = 4000;
constexpr unsigned most_threads = 16;
constexpr int predict_between_all_layers = 0;

/// The lowest level of the VP9 specification that holds the picture's size and rate.
int level_of(const PictureFormat& format) {
    struct Level {
        int number;
        double pixels;
        double pixels_per_second;
    };
    constexpr std::array<Level, 13> levels{{{10, 36864, 829440},
                                            {11, 73728, 2764800},
                                            {20, 122880, 4608000},
                                            {21, 245760, 9216000},
                                            {30, 552960, 20736000},
                                            {31, 983040, 36864000},
                                            {40, 2228224, 83558400},
                                            {41, 2228224, 160432128},
                                            {50, 8912896, 311951360},
                                            {51, 8912896, 588251136},
                                            {52, 8912896, 1176502272},
                                            {61, 35651584, 2353004544},
                                            {62, 35651584, 4706009088}}};
    constexpr double with_lower_layers = 1 + 1.0 / 4 + 1.0 / 16;
    const double pixels = 1.0 * format.width * format.height;
    const auto* level = std::find_if(levels.begin(), levels.end() - 1, [&](const Level& limit) {
        return pixels <= limit.pixels &&
               pixels * with_lower_layers * av_q2d(format.rate) <= limit.pixels_per_second;
    });
    return level->number;
}

vpx_color_space_t colour_space_of(AVColorSpace matrix) {
    switch (matrix) {
        case AVCOL_SPC_BT709: return VPX_CS_BT_709;
        case AVCOL_SPC_BT470BG: return VPX_CS_BT_601;
        case AVCOL_SPC_SMPTE170M: return VPX_CS_SMPTE_170;
        case AVCOL_SPC_SMPTE240M: return VPX_CS_SMPTE_240;
        case AVCOL_SPC_BT2020_NCL: return VPX_CS_BT_2020;
        default: return VPX_CS_UNKNOWN;
    }
}

vpx_codec_enc_cfg_t configuration(const std::vector<PictureFormat>& layers) {
    vpx_codec_enc_cfg_t config{};
    vpx_codec_enc_config_default(vpx_codec_vp9_cx(), &config, 0);
    config.g_w = static_cast<unsigned>(layers.back().width);
    config.g_h = static_cast<unsigned>(layers.back().height);
    config.g_timebase = {picture_time_base.num, picture_time_base.den};
    config.g_threads = std::min(std::thread::hardware_concurrency(), most_threads);
    config.g_lag_in_frames = 0;
    // Otherwise a frame inherits probabilities from a higher layer, which a viewer may not have.
    config.g_error_resilient = VPX_ERROR_RESILIENT_DEFAULT;
    config.kf_mode = VPX_KF_DISABLED;
    config.rc_end_usage = VPX_CBR;
    config.rc_dropframe_thresh = 0;
    config.rc_min_quantizer = finest_quantizer;
    config.rc_max_quantizer = coarsest_quantizer;
    config.rc_buf_sz = buffer_ms;
    config.rc_buf_initial_sz = config.rc_buf_optimal_sz = buffer_ms / 2;
    config.ss_number_layers = static_cast<unsigned>(layers.size());
    config.ts_number_layers = 1;
    config.ts_rate_decimator[0] = 1;

    // A layer gets what its size's budget leaves after the layers below.
    config.rc_target_bitrate = 0;
    for (std::size_t layer = 0; layer < layers.size(); ++layer) {
        const auto kbit = static_cast<unsigned>(bit_budget(layers[layer]) / 1000);
        const unsigned own =
            std::max(kbit, 2 * config.rc_target_bitrate) - config.rc_target_bitrate;
        config.ss_target_bitrate[layer] = config.layer_target_bitrate[layer] = own;
        config.rc_target_bitrate += own;
    }
    return config;
}

vpx_svc_extra_cfg_t layering(const std::vector<PictureFormat>& layers) {
    vpx_svc_extra_cfg_t config{};
    for (std::size_t layer = 0; layer < layers.size(); ++layer) {
        config.scaling_factor_num[layer] = 1;
        config.scaling_factor_den[layer] = layers.back().width / layers[layer].width;
        config.min_quantizers[layer] = finest_quantizer;
        config.max_quantizers[layer] = coarsest_quantizer;
        config.speed_per_layer[layer] = speed;
    }
    return config;
}

Packet packet_of(ByteView frame, const Picture& picture) {
    Packet packet(av_packet_alloc());
    check(av_new_packet(packet.get(), static_cast<int>(frame.size())), "encode");
    std::ranges::copy(frame, packet->data);
    packet->pts = packet->dts = picture.time;
    // Only the lowest layer has true key frames, but the others need nothing earlier there either.
    if (picture.begins_segment) packet->flags |= AV_PKT_FLAG_KEY;
    return packet;
}

class Vp9Layers final : public PictureEncoder {
public:
    explicit Vp9Layers(const std::vector<PictureFormat>& layers)
        : layers_(layers), config_(configuration(layers)) {
        require(vpx_codec_enc_init(&codec_, vpx_codec_vp9_cx(), &config_, 0));
        vpx_svc_extra_cfg_t scaling = layering(layers);
        const Colour& colour = layers.back().colour;
        require(vpx_codec_control(&codec_, VP8E_SET_CPUUSED, speed));
        require(vpx_codec_control(&codec_, VP9E_SET_SVC, 1));
        require(vpx_codec_control(&codec_, VP9E_SET_SVC_PARAMETERS, &scaling));
        require(
            vpx_codec_control(&codec_, VP9E_SET_SVC_INTER_LAYER_PRED, predict_between_all_layers));
        require(vpx_codec_control(&codec_, VP9E_SET_ROW_MT, 1));
        // A call answers a change of scene with its worst quality, to keep the delay low.
        require(vpx_codec_control(&codec_, VP9E_SET_DISABLE_OVERSHOOT_MAXQ_CBR, 1));
        require(vpx_codec_control(&codec_, VP9E_SET_COLOR_SPACE, colour_space_of(colour.matrix)));
        require(vpx_codec_control(&codec_, VP9E_SET_COLOR_RANGE, colour.range == AVCOL_RANGE_JPEG));
    }

    CodecParameters parameters(std::size_t rung) const override {
        const PictureFormat& format = layers_[rung];
        CodecParameters codec(avcodec_parameters_alloc());
        codec->codec_type = AVMEDIA_TYPE_VIDEO;
        codec->codec_id = AV_CODEC_ID_VP9;
        codec->profile = 0;
        codec->level = level_of(format);
        codec->format = AV_PIX_FMT_YUV420P;
        codec->width = format.width;
        codec->height = format.height;
        codec->sample_aspect_ratio = format.pixel_shape;
        codec->color_primaries = format.colour.primaries;
        codec->color_trc = format.colour.transfer;
        codec->color_space = format.colour.matrix;
        codec->color_range = format.colour.range;
        return codec;
    }

    void encode(const Picture* picture, const Sink& sink) override {
        if (picture == nullptr) return;  // with no look-ahead, nothing is held back
        const std::vector<ByteView> frames = split_superframe(superframe_of(*picture));
        if (frames.size() != layers_.size())
            throw Error("the VP9 encoder made {} layers instead of {}", frames.size(),
                        layers_.size());
        for (std::size_t layer = 0; layer < frames.size(); ++layer)
            sink(layer, packet_of(frames[layer], *picture));
    }

private:
    /// Valid until the next call.
    ByteView superframe_of(const Picture& picture) {
        vpx_image_t image{};
        vpx_img_wrap(&image, VPX_IMG_FMT_I420, config_.g_w, config_.g_h, 1, picture.pixels.data[0]);
        for (const int plane : {VPX_PLANE_Y, VPX_PLANE_U, VPX_PLANE_V}) {
            image.planes[plane] = picture.pixels.data[plane];
            image.stride[plane] = picture.pixels.linesize[plane];
        }
        require(vpx_codec_encode(&codec_, &image, picture.time,
                                 static_cast<unsigned long>(picture.duration),
                                 picture.begins_segment ? VPX_EFLAG_FORCE_KF : 0, VPX_DL_REALTIME));
        vpx_codec_iter_t place = nullptr;
        while (const vpx_codec_cx_pkt_t* packet = vpx_codec_get_cx_data(&codec_, &place)) {
            if (packet->kind != VPX_CODEC_CX_FRAME_PKT) continue;
            return {static_cast<const std::uint8_t*>(packet->data.frame.buf),
                    packet->data.frame.sz};
        }
        throw Error("the VP9 encoder dropped a picture");
    }

    static void require(vpx_codec_err_t result) {
        if (result != VPX_CODEC_OK)
            throw Error("cannot encode VP9 layers: {}", vpx_codec_err_to_string(result));
    }

    std::vector<PictureFormat> layers_;
    vpx_codec_enc_cfg_t config_;
    vpx_codec_ctx_t codec_{};
    Handle<vpx_codec_ctx_t, vpx_codec_destroy> owner_{&codec_};
};

}  // namespace

std::unique_ptr<PictureEncoder> vp9_layers(const std::vector<PictureFormat>& layers) {
    return std::make_unique<Vp9Layers>(layers);
}

}  // namespace tutti::dash::pack
