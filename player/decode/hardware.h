#pragma once

#include <map>

#include "base/error.h"
#include "dash/media/ffmpeg.h"

namespace tutti::player {

/// The machine's video decoders, through whichever of FFmpeg's interfaces has one. Whatever fails
/// is left to software. For one thread at a time.
class Hardware {
public:
    explicit Hardware(Notify notify) : notify_(std::move(notify)) {}

    /// Gives a decoder that is not open yet a device, if there is one for its codec. FFmpeg itself
    /// falls back if the device then turns the stream down.
    void equip(AVCodecContext& decoder);
    /// The picture in main memory. If it cannot be had it is null, and no device is used any more.
    dash::Frame fetch(dash::Frame picture);
    bool has_failed() const { return has_failed_; }

private:
    void fall_back(std::string_view reason);

    Notify notify_;
    std::map<AVHWDeviceType, Handle<AVBufferRef, av_buffer_unref>> devices_;  // null: none opens
    bool has_failed_ = false;
    bool has_told_ = false;
};

}  // namespace tutti::player
