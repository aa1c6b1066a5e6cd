#pragma once

#include <functional>

#include "dash/media/demux.h"

namespace tutti::dash {

/// Demuxes a low-latency segment fragment by fragment, while the encoder is still writing it.
class ChunkReader {
public:
    /// Is offered all that has been demuxed and not yet taken, and takes it by moving from it.
    using Offer = std::function<void(Demuxed&)>;

    ChunkReader(ByteView initialization, Duration offset, Offer offer)
        : initialization_(initialization), offset_(offset), offer_(std::move(offer)) {}

    /// `body` is all that has arrived so far. Throws Error if a fragment is damaged.
    void update(ByteView body);
    /// What is left of the whole segment. Its tracks have their codec even if they have no packets.
    Demuxed finish(ByteView body);

    /// The time spent on bytes that the server already had. The rest of the download's time is the
    /// encoder's, and says nothing about the link.
    Duration transfer_time() const { return transfer_time_; }

private:
    void read(ByteView fragments);

    ByteView initialization_;
    Duration offset_;
    Offer offer_;
    Demuxed pending_;
    std::size_t consumed_ = 0;
    std::size_t seen_ = 0;
    WallTime last_arrival_;
    Duration transfer_time_{};
};

}  // namespace tutti::dash
