#pragma once

#include <atomic>
#include <stop_token>
#include <vector>

#include "dash/manifest/locate.h"
#include "dash/media/demux.h"
#include "dash/net/fetcher.h"
#include "dash/retry.h"

namespace tutti::dash {

/// Turns a segment's address into its packets: initialization, download, demuxing and retries.
class SegmentSource {
public:
    struct Download {
        Demuxed media;
        /// What the link carried, for all tracks, while the segment came in.
        std::uint64_t link_bytes = 0;
        Duration elapsed{};
    };

    /// `link_bytes` counts the bytes of every source on the link.
    SegmentSource(const std::string& origin, const NetworkOptions& network, RetryPolicy retry,
                  std::atomic<std::uint64_t>& link_bytes);

    /// Throws the last FetchError once the retry policy gives up, or Cancelled.
    Download load(const Period& period, const Representation& representation,
                  const SegmentAddress& address, std::stop_token stop);

private:
    Download attempt(const std::string& base, const Period& period,
                     const Representation& representation, const SegmentAddress& address,
                     std::stop_token stop);
    ByteView initialization(const Resource& resource, std::stop_token stop);
    Response get(const Resource& resource, std::stop_token stop);

    Fetcher fetcher_;
    RetryPolicy retry_;
    std::atomic<std::uint64_t>& link_bytes_;
    std::vector<std::pair<Resource, Bytes>> initializations_;  // the most recent few
    bool has_worked_ = false;
};

}  // namespace tutti::dash
