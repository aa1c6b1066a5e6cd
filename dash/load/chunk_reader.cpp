#include "dash/load/chunk_reader.h"

#include <algorithm>
#include <iterator>

#include "dash/media/boxes.h"

namespace tutti::dash {

void ChunkReader::update(ByteView body) {
    // What a fragment that came in one piece is taken to have needed.
    constexpr Duration least_time = 500us;
    if (body.size() == seen_) return;
    const WallTime now = WallClock::now();
    transfer_time_ += seen_ > consumed_ ? now - last_arrival_ : least_time;
    last_arrival_ = now;
    seen_ = body.size();

    const ByteView unread = body.subspan(consumed_);
    if (const std::size_t size = whole_fragments(unread); size > 0) {
        read(unread.first(size));
        offer_(pending_);
    }
}

Demuxed ChunkReader::finish(ByteView body) {
    const ByteView unread = body.subspan(consumed_);
    const auto boxes = whole_boxes(unread);
    const bool is_trailer =
        consumed_ > 0 && (unread.empty() || (!boxes.empty() && boxes.back().type != "mdat" &&
                                             boxes.back().content.end() == unread.end()));
    if (!is_trailer) read(unread);
    return std::move(pending_);
}

void ChunkReader::read(ByteView fragments) {
    Demuxed more = demux(initialization_, fragments, offset_);
    consumed_ += fragments.size();
    for (const Kind kind : {Kind::video, Kind::audio}) {
        Samples& samples = pending_.of(kind);
        if (more.of(kind).codec) samples.codec = more.of(kind).codec;
        std::ranges::move(more.of(kind).packets, std::back_inserter(samples.packets));
    }
}

}  // namespace tutti::dash
