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

    /// None if it is not known yet.
    virtual std::optional<std::uint64_t> size() const noexcept = 0;
    /// Some of the bytes from `offset` on, valid until the next call. Empty at the end. What it
    /// throws reaches whoever called the Container.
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

    /// The next packet of the first stream of any kind. Throws Error if it is cut short.
    std::optional<Sample> next();
    /// Goes to a key frame at or before `time`, as far as the container knows where those are.
    void seek(Kind kind, MediaTime time);
    bool has(Kind kind) const { return stream_of(kind) >= 0; }
    std::shared_ptr<const AVCodecParameters> codec(Kind kind) const;

private:
    static int read(void* self, std::uint8_t* buffer, int capacity);
    static std::int64_t reposition(void* self, std::int64_t offset, int whence);
    static void free_io(AVIOContext* io);
    static void close_format(AVFormatContext* format);
    int first_stream(AVMediaType type) const;
    int stream_of(Kind kind) const { return streams_[static_cast<std::size_t>(kind)]; }
    void complete_matroska_picture(AVPacket& packet) const;
    void rethrow();

    ByteSource& source_;
    Duration offset_;
    std::uint64_t position_ = 0;
    Handle<AVIOContext, free_io> io_;
    Handle<AVFormatContext, close_format> format_;
    std::array<int, 3> streams_{};  // by kind
    bool is_transport_stream_ = false;
    bool is_matroska_ = false;
    std::exception_ptr failure_;  // of the source, on its way past FFmpeg
};

}  // namespace tutti::dash
