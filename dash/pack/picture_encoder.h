#pragma once

#include <memory>
#include <vector>

#include "dash/pack/encoder.h"
#include "dash/pack/picture.h"

namespace tutti::dash::pack {

/// Encodes each picture at several sizes, which are numbered from the smallest. It takes pictures
/// of the largest, and makes key frames exactly where segments begin. Every member throws Error.
class PictureEncoder {
public:
    /// Packets are timed in `picture_time_base`.
    using Sink = std::function<void(std::size_t rung, Packet)>;

    virtual ~PictureEncoder() = default;

    virtual CodecParameters parameters(std::size_t rung) const = 0;
    /// Null ends the stream, and delivers the packets that were held back.
    virtual void encode(const Picture* picture, const Sink& sink) = 0;
};

/// An independent H.264 stream for each rung.
std::unique_ptr<PictureEncoder> h264_ladder(const std::vector<PictureFormat>& rungs);
/// The same, running ahead of each rung's bit budget by no more than `burst`.
std::unique_ptr<PictureEncoder> h264_ladder(const std::vector<PictureFormat>& rungs,
                                            Duration burst);

/// One VP9 stream in spatial layers, each predicted from the one below. A layer's packet is its
/// frame of the superframe.
std::unique_ptr<PictureEncoder> vp9_layers(const std::vector<PictureFormat>& layers);

}  // namespace tutti::dash::pack
