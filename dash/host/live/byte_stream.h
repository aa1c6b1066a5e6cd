#pragma once

#include <stop_token>

extern "C" {
#include <libavformat/avio.h>
}

#include "base/handle.h"
#include "dash/host/live/source_name.h"

namespace tutti::dash::host::live {

/// A file, a FIFO or standard input, for FFmpeg to read. Unlike FFmpeg's own protocols, it can be
/// stopped while a pipe is silent, or has no writer yet.
class ByteStream {
public:
    /// Throws Error.
    ByteStream(const SourceName& name, std::stop_token stop);
    ByteStream(const ByteStream&) = delete;
    ByteStream& operator=(const ByteStream&) = delete;
    ~ByteStream();

    AVIOContext* context() const { return context_.get(); }

private:
    static int read(void* self, std::uint8_t* buffer, int size);
    static std::int64_t seek(void* self, std::int64_t offset, int whence);
    static void release(AVIOContext* context);

    std::stop_token stop_;
    int descriptor_;
    Handle<AVIOContext, release> context_;
};

}  // namespace tutti::dash::host::live
