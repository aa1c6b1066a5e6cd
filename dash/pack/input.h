#pragma once

#include <filesystem>
#include <optional>
#include <span>

extern "C" {
#include <libavformat/avformat.h>
}

#include "dash/media/ffmpeg.h"
#include "dash/pack/splicer.h"

namespace tutti::dash::pack {

/// FFmpeg lists cover art as video too.
inline bool is_moving_picture(const AVStream& stream) {
    return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
           (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
}

/// A media file, read once from start to end. It can open nothing else: no file, no URL.
class Input {
public:
    /// Throws Error if it is missing, unreadable, no media, a playlist or plainly cut short.
    explicit Input(std::filesystem::path path);

    /// Formats without a header may add more while they are read.
    std::span<AVStream* const> streams() const { return {format_->streams, format_->nb_streams}; }
    AVRational frame_rate(AVStream& stream) const;
    /// The shape of a pixel, where the container's word goes before the codec's.
    AVRational pixel_shape(AVStream& stream, AVFrame& picture) const;

    /// The next packet, timed in `film_time_base`, or null at the end. Throws Error if the file
    /// ends before it says it does.
    Packet next();
    /// From 0 to 1.
    double share_read() const;

    /// The Error "cannot read FILE: `cause`".
    [[noreturn]] void fail(std::string_view cause) const;

private:
    void check_index() const;
    void check_length() const;
    std::optional<Duration> stated_length() const;

    std::filesystem::path path_;
    Handle<AVIOContext, avio_closep> file_;
    Handle<AVFormatContext, avformat_close_input> format_;
    Splicer splicer_;
    Duration start_{};
    Duration reached_{};  // the latest end of any packet
};

}  // namespace tutti::dash::pack
