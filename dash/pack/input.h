#pragma once

#include <filesystem>
#include <optional>
#include <span>

extern "C" {
#include <libavformat/avformat.h>
}

#include "base/error.h"
#include "dash/media/ffmpeg.h"
#include "dash/pack/splicer.h"

namespace tutti::dash::pack {

/// FFmpeg lists cover art as video too.
inline bool is_moving_picture(const AVStream& stream) {
    return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
           (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
}

/// As messages name it. The number is the one that ffprobe shows.
std::string name_of(const AVStream& stream);

/// Random access has met an encrypted packet.
class EncryptedInput : public Error {
public:
    using Error::Error;
};

/// The packets of a media file. It can open nothing else: no file, no URL.
class Input {
public:
    enum class Access {
        /// Once from start to end, which closes the jumps in a broadcast's clock.
        sequential,
        /// A packet has the same times however it is reached.
        random,
        /// Only to be described, for which a file that is cut short will do.
        header,
    };

    /// Throws Error if it is missing, unreadable, no media, a playlist or plainly cut short.
    explicit Input(std::filesystem::path path, Access access = Access::sequential);

    const AVFormatContext& format() const { return *format_; }
    /// Formats without a header may add more while they are read.
    std::span<AVStream* const> streams() const { return {format_->streams, format_->nb_streams}; }
    AVRational frame_rate(AVStream& stream) const;
    /// The shape of a pixel, where the container's word goes before the codec's.
    AVRational pixel_shape(AVStream& stream, AVFrame& picture) const;

    /// The next packet, timed in `film_time_base`, or null at the end. Throws Error if the file
    /// is damaged or, read in sequence, ends before it says it does.
    Packet next();
    /// Goes to a packet of the stream near `time`, and seldom after it. False if it cannot.
    bool seek(int stream, Duration time);
    /// The same for a place in a broadcast, from 0 at its first byte to 1 at its last.
    bool seek_share(double share);
    /// From 0 to 1.
    double share_read() const;

    /// Throws Error if the index, as far as it is loaded, points past the end of the file.
    void check_index() const;
    /// Throws Error if the packets so far end before the file says it does.
    void check_length() const;
    /// The Error "cannot read FILE: `cause`".
    [[noreturn]] void fail(std::string_view cause) const;

private:
    std::optional<Duration> stated_length() const;

    std::filesystem::path path_;
    Access access_;
    Handle<AVIOContext, avio_closep> file_;
    Handle<AVFormatContext, avformat_close_input> format_;
    Splicer splicer_;
    Duration start_{};
    Duration reached_{};  // the latest end of any packet
};

}  // namespace tutti::dash::pack
