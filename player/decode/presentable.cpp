#include "player/decode/presentable.h"

extern "C" {
#include <libavutil/pixdesc.h>
}

namespace tutti::player {
namespace {

/// A film that does not say is taken as other players take it: by whether it is high definition.
AVColorSpace matrix_of(const AVFrame& picture) {
    switch (picture.colorspace) {
        case AVCOL_SPC_BT470BG:
        case AVCOL_SPC_SMPTE170M: return AVCOL_SPC_BT470BG;
        case AVCOL_SPC_BT709:
        case AVCOL_SPC_BT2020_NCL: return picture.colorspace;
        default: break;
    }
    return picture.width >= 1280 || picture.height > 576 ? AVCOL_SPC_BT709 : AVCOL_SPC_BT470BG;
}

}  // namespace

dash::Frame presentable(dash::Frame picture, Scaler& scaler) {
    const bool is_planar =
        picture->format == AV_PIX_FMT_YUV420P || picture->format == AV_PIX_FMT_YUVJ420P;
    if (picture->format == AV_PIX_FMT_YUVJ420P) picture->color_range = AVCOL_RANGE_JPEG;
    picture->colorspace = matrix_of(*picture);
    const bool is_601 = picture->colorspace == AVCOL_SPC_BT470BG;
    const bool is_limited_709 =
        picture->colorspace == AVCOL_SPC_BT709 && picture->color_range != AVCOL_RANGE_JPEG;
    if (is_planar && (is_601 || is_limited_709)) return picture;
    return scaler.convert(*picture, picture->width, picture->height, AV_PIX_FMT_YUV420P,
                          is_601 ? AVCOL_SPC_BT470BG : AVCOL_SPC_BT709);
}

}  // namespace tutti::player
