#pragma once

#include "base/bytes.h"
#include "dash/media/container.h"
#include "dash/media/segment.h"

namespace tutti::dash {

/// Ten seconds at 200 Mbit/s.
inline constexpr std::size_t max_segment_bytes = std::size_t{256} << 20;

struct Demuxed {
    Samples video;
    Samples audio;
    Samples text;

    Samples& of(Kind kind) {
        return kind == Kind::video ? video : kind == Kind::audio ? audio : text;
    }
};

/// Splits one segment into packets, with `offset` added to their times. Each segment is read on
/// its own, so a seek, a switch or a damaged neighbour needs no care. Throws Error if the bytes
/// are not whole media.
Demuxed demux(ByteView initialization, ByteView media, Duration offset);

/// The same for subtitles, where a document without a container is one packet with no times.
Demuxed demux_text(ByteView initialization, ByteView media, Duration offset);

/// Sets the codec of each track that has packets.
void describe_codecs(const Container& container, Demuxed& media);

}  // namespace tutti::dash
