#include "dash/pack/memory_muxer.h"

#include <utility>

extern "C" {
#include <libavformat/avformat.h>
}

#include "dash/pack/check.h"

namespace tutti::dash::pack {
namespace {

constexpr std::string_view action = "write a segment";

Bytes close_buffer(AVIOContext*& buffer) {
    std::uint8_t* data = nullptr;
    const int size = avio_close_dyn_buf(std::exchange(buffer, nullptr), &data);
    const Handle<std::uint8_t, av_free> owner(data);
    return {data, data + size};
}

}  // namespace

void release_memory_muxer(AVFormatContext* muxer) {
    if (muxer->pb != nullptr) close_buffer(muxer->pb);
    avformat_free_context(muxer);
}

MemoryMuxer memory_muxer(const char* format) {
    AVFormatContext* context = nullptr;
    check(avformat_alloc_output_context2(&context, nullptr, format, nullptr), action);
    MemoryMuxer muxer(context);
    check(avio_open_dyn_buf(&muxer->pb), action);
    return muxer;
}

Bytes take_bytes(AVFormatContext& muxer) {
    Bytes bytes = close_buffer(muxer.pb);
    check(avio_open_dyn_buf(&muxer.pb), action);
    return bytes;
}

}  // namespace tutti::dash::pack
