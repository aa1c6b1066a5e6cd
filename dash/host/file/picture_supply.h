#pragma once

#include "dash/host/file/encoded_rung.h"
#include "dash/host/file/file_origin.h"
#include "dash/host/file/outline.h"
#include "dash/host/file/supply.h"
#include "dash/pack/encoder.h"

namespace tutti::dash::host {

/// The picture in up to three rungs with the same borders. The top one is the file's own wherever
/// that can be cut into segments. Encoded rungs are dropped if they cannot be made in time.
class PictureSupply final : public Supply {
public:
    PictureSupply(Source& source, const Outline& outline, const FileOptions& options,
                  Notify notify);

    pack::Track offer() const override;
    Bytes segment(const std::string& id, std::size_t index, std::stop_token stop) override;

private:
    struct Rung {
        pack::Rendition rendition;
        std::unique_ptr<EncodedRung> encoded;  // null for the original
        bool is_offered = true;                // guarded by mutex_
    };

    void add_original(const std::string& codecs);
    void add_encoded(const pack::PictureFormat& format);
    void add_lower_rungs();
    Bytes copy(std::size_t index, std::stop_token stop);
    Bytes encode(Rung& rung, std::size_t index, std::stop_token stop);
    void keep_pace(Rung& rung);
    bool drop(Rung& rung, std::string_view reason);

    Source& source_;
    const Outline& outline_;
    Notify notify_;
    pack::CodecParameters codec_;
    std::shared_ptr<SegmentCache> cache_;
    int film_;  // in the cache
    std::vector<Duration> borders_;
    mutable std::mutex mutex_;
    std::vector<Rung> rungs_;  // largest first
};

}  // namespace tutti::dash::host
