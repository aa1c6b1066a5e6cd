#pragma once

#include "base/bytes.h"
#include "dash/media/segment.h"

namespace tutti::dash {

struct Demuxed {
    Samples video;
    Samples audio;
};

/// Splits one segment into packets, with `offset` added to their times. Each segment is read on
/// its own, so a seek, a switch or a damaged neighbour needs no care. Throws Error if the bytes
/// are not whole media.
Demuxed demux(ByteView initialization, ByteView media, Duration offset);

}  // namespace tutti::dash
