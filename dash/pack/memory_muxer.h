#pragma once

#include "base/bytes.h"
#include "base/handle.h"

struct AVFormatContext;

namespace tutti::dash::pack {

void release_memory_muxer(AVFormatContext* muxer);
using MemoryMuxer = Handle<AVFormatContext, release_memory_muxer>;

/// One of FFmpeg's muxers, writing to memory. Throws Error.
MemoryMuxer memory_muxer(const char* format);
/// What it has written since the last call. Throws Error.
Bytes take_bytes(AVFormatContext& muxer);

}  // namespace tutti::dash::pack
