#include "player/decode/scaler.h"

extern "C" {
#include <libavutil/opt.h>
}

#include "base/error.h"

namespace tutti::player {

dash::Frame Scaler::convert(const AVFrame& picture, int width, int height, AVPixelFormat format,
                            std::optional<AVColorSpace> matrix) {
    dash::Frame result(av_frame_alloc());
    av_frame_copy_props(result.get(), &picture);
    result->width = width;
    result->height = height;
    result->format = format;
    result->colorspace = matrix.value_or(picture.colorspace);
    result->color_range = AVCOL_RANGE_MPEG;
    set_up(picture, *result);
    if (!context_ || av_frame_get_buffer(result.get(), 0) < 0) {
        throw Error("cannot convert pictures of {}x{} in this pixel format", picture.width,
                    picture.height);
    }
    sws_scale(context_.get(), picture.data, picture.linesize, 0, picture.height, result->data,
              result->linesize);
    return result;
}

/// The range must be known before the context picks its routines, or it may pick a plain copy.
void Scaler::set_up(const AVFrame& from, const AVFrame& to) {
    const int is_full = from.color_range == AVCOL_RANGE_JPEG ? 1 : 0;
    const std::array<int, 9> purpose{from.width, from.height, from.format, from.colorspace, is_full,
                                     to.width,   to.height,   to.format,   to.colorspace};
    if (context_ && purpose == purpose_) return;
    purpose_ = purpose;
    context_.reset(sws_alloc_context());
    for (const auto& [name, value] : {std::pair{"srcw", from.width},
                                      {"srch", from.height},
                                      {"src_format", from.format},
                                      {"src_range", is_full},
                                      {"dstw", to.width},
                                      {"dsth", to.height},
                                      {"dst_format", to.format},
                                      {"sws_flags", SWS_AREA}})
        av_opt_set_int(context_.get(), name, value, 0);
    if (sws_init_context(context_.get(), nullptr, nullptr) < 0) return context_.reset();
    constexpr int unchanged = 1 << 16;
    sws_setColorspaceDetails(context_.get(), sws_getCoefficients(from.colorspace), is_full,
                             sws_getCoefficients(to.colorspace), 0, 0, unchanged, unchanged);
}

}  // namespace tutti::player
