#pragma once

#include "dash/host/file/outline.h"
#include "dash/host/file/supply.h"

namespace tutti::dash::host {

/// Text subtitles of any kind, as WebVTT.
class SubtitleSupply final : public Supply {
public:
    /// Throws Error, with the reason, if the stream cannot be supplied.
    static void check(const AVStream& stream);

    SubtitleSupply(Source& source, const Outline& outline, const AVStream& stream,
                   pack::Labels labels);

    pack::Track offer() const override { return track_; }
    Bytes segment(const std::string& id, std::size_t index, std::stop_token stop) override;

private:
    Source& source_;
    int stream_;
    pack::Track track_;
};

}  // namespace tutti::dash::host
