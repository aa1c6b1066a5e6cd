#include "dash/pack/picture_converter.h"

#include <algorithm>

extern "C" {
#include <libavutil/pixdesc.h>
}

#include <fmt/core.h>

namespace tutti::dash::pack {
namespace {

/// The deinterlacer refuses pictures of a few lines, and none such is interlaced.
constexpr int smallest_interlaced = 16;

bool is_rgb(const AVFrame& picture) {
    const auto* layout = av_pix_fmt_desc_get(static_cast<AVPixelFormat>(picture.format));
    return (layout->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
}

Colour colour_of(const AVFrame& picture) {
    Colour colour{picture.color_primaries, picture.color_trc, picture.colorspace};
    if (is_rgb(picture)) {
        colour.matrix = AVCOL_SPC_BT709;
        return colour;
    }
    if (picture.color_range == AVCOL_RANGE_JPEG) colour.range = AVCOL_RANGE_JPEG;
    // Players guess a missing matrix from the size, so the colours would shift between rungs.
    if (colour.matrix == AVCOL_SPC_UNSPECIFIED || colour.matrix == AVCOL_SPC_RGB) {
        const bool is_high_definition = picture.width >= 1280 || picture.height > 576;
        colour.matrix = is_high_definition ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
    }
    return colour;
}

double proportions(const PictureFormat& format) {
    return av_q2d(format.pixel_shape) * format.width / format.height;
}

/// The even length that is this share of the whole, unless the bars beside it would be slivers.
int fitted(int whole, double share) {
    constexpr double fills_from = 0.97;
    return share > fills_from ? whole : std::max(2, static_cast<int>(whole * share) / 2 * 2);
}

}  // namespace

PictureFormat upright_format(const AVFrame& picture, Orientation orientation, AVRational rate) {
    PictureFormat format{picture.width, picture.height, picture.sample_aspect_ratio, rate,
                         colour_of(picture)};
    if (orientation.transpose) {
        std::swap(format.width, format.height);
        format.pixel_shape = av_inv_q(format.pixel_shape);
    }
    return format;
}

void PictureConverter::convert(Frame picture, const FrameSink& sink) {
    if (!picture) {
        if (filter_) filter_->push(nullptr, sink);
        return;
    }
    // Bare streams have no timestamps, and the last pictures of an AVI lack them.
    if (picture->pts == AV_NOPTS_VALUE) picture->pts = next_time_;
    next_time_ = picture->pts + av_rescale_q(1, av_inv_q(target_.rate), film_time_base);

    const std::array kind{picture->width, picture->height, picture->format,
                          picture->sample_aspect_ratio.num, picture->sample_aspect_ratio.den};
    if (kind != filtered_kind_) {
        if (filter_) filter_->push(nullptr, sink);
        filter_.emplace(chain_for(*picture), *picture, film_time_base);
        filtered_kind_ = kind;
    }
    filter_->push(picture.get(), sink);
}

std::string PictureConverter::chain_for(const AVFrame& picture) const {
    std::string chain;
    // It passes progressive pictures untouched, and a broadcast may have both kinds.
    if (std::min(picture.width, picture.height) >= smallest_interlaced)
        chain += "bwdif=mode=send_frame:deint=interlaced,";
    if (orientation_.transpose) chain += "transpose=cclock_flip,";
    if (orientation_.mirror_x) chain += "hflip,";
    if (orientation_.mirror_y) chain += "vflip,";

    const double widening =
        proportions(upright_format(picture, orientation_, target_.rate)) / proportions(target_);
    const int width = fitted(target_.width, widening);
    const int height = fitted(target_.height, 1 / widening);
    chain += fmt::format("scale={}:{}:flags=bicubic:out_range={}{},format=yuv420p", width, height,
                         target_.colour.range == AVCOL_RANGE_JPEG ? "pc" : "tv",
                         is_rgb(picture) ? ":out_color_matrix=bt709" : "");
    if (width != target_.width || height != target_.height)
        chain += fmt::format(",pad={}:{}:-1:-1", target_.width, target_.height);
    return chain;
}

}  // namespace tutti::dash::pack
