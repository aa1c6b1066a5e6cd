#pragma once

#include "dash/host/file/outline.h"
#include "dash/host/file/supply.h"
#include "dash/pack/encoder.h"

namespace tutti::dash::host {

/// One sound track: as it is, or as AAC if segments cannot hold its codec.
class SoundSupply final : public Supply {
public:
    /// Throws Error, with the reason, if the stream cannot be supplied.
    static void check(const AVStream& stream);

    SoundSupply(Source& source, const Outline& outline, const AVStream& stream,
                pack::Labels labels);

    pack::Track offer() const override { return track_; }
    Bytes segment(const std::string& id, std::size_t index, std::stop_token stop) override;

private:
    std::vector<Packet> copy(Span span, std::stop_token stop);
    pack::Encoder make_encoder() const;
    Bytes encode(Span span, std::stop_token stop);

    Source& source_;
    int stream_;
    pack::CodecParameters codec_;
    std::vector<Duration> borders_;
    pack::Track track_;
};

}  // namespace tutti::dash::host
