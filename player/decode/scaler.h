#pragma once

extern "C" {
#include <libswscale/swscale.h>
}

#include "dash/media/ffmpeg.h"

namespace tutti::player {

/// Converts pictures to another size or pixel format.
class Scaler {
public:
    /// Throws Error if there is no such conversion.
    dash::Frame convert(const AVFrame& picture, int width, int height, AVPixelFormat format);

private:
    Handle<SwsContext, sws_freeContext> context_;
};

}  // namespace tutti::player
