#pragma once

#include <span>

extern "C" {
#include <libswscale/swscale.h>
}

#include "dash/host/live/segmenter.h"

namespace tutti::dash::host::live {

/// Encodes each picture in H.264 at every size, and holds none back. Times are in
/// `pack::picture_time_base`. Every member throws Error.
class PictureRungs {
public:
    /// Smallest first.
    explicit PictureRungs(std::span<const pack::PictureFormat> formats);

    /// The picture has the largest format.
    void add(const AVFrame& picture, Ticks time);
    /// Ends the segment. The next picture becomes a key frame.
    Cut cut(Ticks end);
    /// From the next picture on, each rung may use this share of its bandwidth.
    void limit(double share);

private:
    struct Lane {
        Lane(std::size_t index, const pack::PictureFormat& format);
        Frame shrink(const AVFrame& larger);

        AVCodecContext* settings = nullptr;  // the encoder's
        pack::Encoder encoder;
        Segmenter segmenter;
        Handle<SwsContext, sws_freeContext> scaler;
    };

    std::vector<Lane> lanes_;
};

}  // namespace tutti::dash::host::live
