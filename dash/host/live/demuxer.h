#pragma once

#include <optional>
#include <span>

extern "C" {
#include <libavformat/avformat.h>
}

#include "dash/host/live/byte_stream.h"
#include "dash/pack/splicer.h"

namespace tutti::dash::host::live {

/// The packets of a device, a pipe or a file. What it reads can make it open nothing else.
class Demuxer {
public:
    /// `stop` ends any wait, now or later. Throws Error, or Cancelled.
    Demuxer(SourceName name, std::stop_token stop);
    Demuxer(const Demuxer&) = delete;
    Demuxer& operator=(const Demuxer&) = delete;

    const std::string& label() const { return name_.label; }
    /// It delivers at its own pace, and loses what is not taken in time.
    bool is_device() const { return is_device_; }
    std::span<AVStream* const> streams() const { return {format_->streams, format_->nb_streams}; }
    AVRational frame_rate(AVStream& stream) const;
    AVRational pixel_shape(AVStream& stream, AVFrame& picture) const;

    /// The next packet, timed in `film_time_base`, or null at the end. Throws Error, or Cancelled.
    Packet next();

private:
    int open(const AVInputFormat* kind);
    std::string cause_of(int failure) const;
    void check_end(int failure) const;

    SourceName name_;
    std::stop_token stop_;
    bool is_device_ = false;
    std::optional<ByteStream> bytes_;
    Handle<AVFormatContext, avformat_close_input> format_;
    pack::Splicer splicer_;
};

}  // namespace tutti::dash::host::live
