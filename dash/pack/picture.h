#pragma once

#include "dash/manifest/timeline.h"
#include "dash/media/ffmpeg.h"

namespace tutti::dash::pack {

/// A picture lasts a whole number of these ticks at every usual rate, those of NTSC too.
inline constexpr AVRational picture_time_base{1, 120'000};

struct Colour {
    AVColorPrimaries primaries = AVCOL_PRI_UNSPECIFIED;
    AVColorTransferCharacteristic transfer = AVCOL_TRC_UNSPECIFIED;
    AVColorSpace matrix = AVCOL_SPC_UNSPECIFIED;
    AVColorRange range = AVCOL_RANGE_MPEG;
};

/// Of upright, progressive pictures in 8-bit YUV 4:2:0.
struct PictureFormat {
    int width = 0;
    int height = 0;
    AVRational pixel_shape{1, 1};
    AVRational rate{};  // pictures a second; their mean, if it varies
    Colour colour;
};

/// A picture with its place in the film, in `picture_time_base`.
struct Picture {
    const AVFrame& pixels;
    Ticks time = 0;
    Ticks duration = 0;
    bool begins_segment = false;
};

}  // namespace tutti::dash::pack
