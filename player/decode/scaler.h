#pragma once

#include <array>
#include <optional>

extern "C" {
#include <libswscale/swscale.h>
}

#include "dash/media/ffmpeg.h"

namespace tutti::player {

/// Converts pictures to another size or pixel format.
class Scaler {
public:
    /// YUV comes out in limited range, and with the picture's own matrix unless another is given.
    /// Throws Error if there is no such conversion.
    dash::Frame convert(const AVFrame& picture, int width, int height, AVPixelFormat format,
                        std::optional<AVColorSpace> matrix = {});

private:
    void set_up(const AVFrame& from, const AVFrame& to);

    Handle<SwsContext, sws_freeContext> context_;
    std::array<int, 9> purpose_{};  // of the context
};

}  // namespace tutti::player
