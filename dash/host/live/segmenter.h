#pragma once

#include "dash/host/live/listing.h"
#include "dash/pack/fragment_muxer.h"

namespace tutti::dash::host::live {

/// Gathers the packets of one rung into segments. Every member throws Error.
class Segmenter {
public:
    /// The rung's codecs are filled in here.
    Segmenter(Rung rung, const pack::Encoder& encoder);

    const Rung& rung() const { return rung_; }
    bool empty() const { return packets_.empty(); }

    /// Packets must be shown in the order in which they come.
    void add(Packet packet);
    /// The packets since the last cut, of which there must be some. The last lasts until `end`.
    Cut::Part cut(Ticks end);

private:
    Rung rung_;
    pack::FragmentMuxer muxer_;
    std::vector<Packet> packets_;
};

}  // namespace tutti::dash::host::live
