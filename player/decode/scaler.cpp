#include "player/decode/scaler.h"

#include "base/error.h"

namespace tutti::player {

dash::Frame Scaler::convert(const AVFrame& picture, int width, int height, AVPixelFormat format) {
    context_.reset(sws_getCachedContext(context_.release(), picture.width, picture.height,
                                        static_cast<AVPixelFormat>(picture.format), width, height,
                                        format, SWS_AREA, nullptr, nullptr, nullptr));
    dash::Frame result(av_frame_alloc());
    result->width = width;
    result->height = height;
    result->format = format;
    if (!context_ || av_frame_get_buffer(result.get(), 0) < 0) {
        throw Error("cannot convert pictures of {}x{} in this pixel format", picture.width,
                    picture.height);
    }
    av_frame_copy_props(result.get(), &picture);
    sws_scale(context_.get(), picture.data, picture.linesize, 0, picture.height, result->data,
              result->linesize);
    return result;
}

}  // namespace tutti::player
