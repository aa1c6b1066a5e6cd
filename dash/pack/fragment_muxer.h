#pragma once

#include <span>
#include <string>

#include "base/bytes.h"
#include "dash/pack/encoder.h"
#include "dash/pack/memory_muxer.h"

namespace tutti::dash::pack {

/// Turns one track's packets into the bytes of fragmented MP4. Every member throws Error.
class FragmentMuxer {
public:
    FragmentMuxer(const AVCodecParameters& codec, AVRational time_base);

    /// The next media segment. Each packet must last until the next one's dts.
    Bytes segment(std::span<const Packet> packets);

    /// Empty before the first segment, whose times give the edit list that hides the encoder's
    /// delay.
    const Bytes& initialization() const { return initialization_; }

private:
    Bytes flush();

    AVRational time_base_;
    MemoryMuxer muxer_;
    Bytes initialization_;
};

/// The @codecs (RFC 6381) of an initialization segment with H.264, VP9 or AAC-LC.
std::string codecs_of(ByteView initialization);

}  // namespace tutti::dash::pack
