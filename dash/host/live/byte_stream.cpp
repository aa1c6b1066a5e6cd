#include "dash/host/live/byte_stream.h"

#include <system_error>

extern "C" {
#include <libavutil/error.h>
#include <libavutil/mem.h>
}

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "base/error.h"

namespace tutti::dash::host::live {
namespace {

constexpr int buffer_size = 1 << 16;
/// How often a silent pipe's reader looks whether it should stop.
constexpr int poll_ms = 20;

int open_descriptor(const SourceName& name) {
    const bool is_input = name.address == "-";
    if (is_input && isatty(STDIN_FILENO) != 0)
        throw Error("standard input is a terminal; pipe a stream into it");
    // Without O_NONBLOCK, opening a FIFO would wait for its writer.
    const int descriptor = is_input ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                    : open(name.address.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        throw Error("cannot open {}: {}", name.label, std::generic_category().message(errno));
    return descriptor;
}

}  // namespace

ByteStream::ByteStream(const SourceName& name, std::stop_token stop)
    : stop_(std::move(stop)), descriptor_(open_descriptor(name)) {
    const bool can_seek = lseek(descriptor_, 0, SEEK_CUR) == 0;
    context_.reset(avio_alloc_context(static_cast<std::uint8_t*>(av_malloc(buffer_size)),
                                      buffer_size, 0, this, read, nullptr,
                                      can_seek ? seek : nullptr));
}

ByteStream::~ByteStream() {
    close(descriptor_);
}

int ByteStream::read(void* self, std::uint8_t* buffer, int size) {
    const auto& stream = *static_cast<const ByteStream*>(self);
    while (!stream.stop_.stop_requested()) {
        pollfd watched{.fd = stream.descriptor_, .events = POLLIN};
        if (poll(&watched, 1, poll_ms) <= 0) continue;
        const ssize_t count = ::read(stream.descriptor_, buffer, static_cast<std::size_t>(size));
        if (count > 0) return static_cast<int>(count);
        if (count == 0) return AVERROR_EOF;
        if (errno != EAGAIN && errno != EINTR) return AVERROR(errno);
    }
    return AVERROR_EXIT;
}

std::int64_t ByteStream::seek(void* self, std::int64_t offset, int whence) {
    if ((whence & AVSEEK_SIZE) != 0) return AVERROR(ENOSYS);  // FFmpeg then seeks to the end
    const off_t place =
        lseek(static_cast<const ByteStream*>(self)->descriptor_, offset, whence & ~AVSEEK_FORCE);
    return place >= 0 ? place : AVERROR(errno);
}

void ByteStream::release(AVIOContext* context) {
    av_freep(&context->buffer);
    avio_context_free(&context);
}

}  // namespace tutti::dash::host::live
