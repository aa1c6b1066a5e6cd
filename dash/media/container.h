#pragma once

#include <memory>
#include <optional>

#include "base/bytes.h"
#include "dash/manifest/manifest.h"
#include "dash/media/ffmpeg.h"

struct AVFormatContext;
struct AVIOContext;

namespace tutti::dash {

class ByteSource {
public:
    virtual ~ByteSource() = default;

    virtual std::uint64_t size() = 0;
    /// Some of the bytes from `offset` on, valid until the next call. Empty at the end.
    virtual ByteView read_at(std::uint64_t offset) = 0;
};

/// FFmpeg's demuxers over bytes that we supply. They can open nothing else: no file, no URL.
class Container {
public:
    struct Sample {
        Kind kind;
        Packet packet;
    };

    /// `offset` is added to every timestamp. Throws Error if the format is unknown or damaged.
    Container(ByteSource& source, Duration offset);
    Container(const Container&) = delete;
    Container& operator=(const Container&) = delete;

    /// The next packet of the first video or audio stream. Throws Error if it is cut short.
    std::optional<Sample> next();
    std::shared_ptr<const AVCodecParameters> codec(Kind kind) const;

private:
    static int read(void* self, std::uint8_t* buffer, int capacity);
    static std::int64_t seek(void* self, std::int64_t offset, int whence);
    static void free_io(AVIOContext* io);
    static void close_format(AVFormatContext* format);
    int first_stream(AVMediaType type) const;

    ByteSource& source_;
    Duration offset_;
    std::uint64_t position_ = 0;
    Handle<AVIOContext, free_io> io_;
    Handle<AVFormatContext, close_format> format_;
    int video_stream_ = -1;
    int audio_stream_ = -1;
};

}  // namespace tutti::dash
