#pragma once

#include <atomic>
#include <stop_token>
#include <vector>

#include "dash/manifest/locate.h"
#include "dash/media/demux.h"
#include "dash/net/fetcher.h"

namespace tutti::dash {

struct RetryPolicy {
    /// For a fault of the one segment, on each base URL. The buffer hides this many tries.
    int attempts = 3;
    /// The wait doubles from the first value to the second.
    Duration first_delay = 100ms;
    Duration longest_delay = 2s;
    /// For a fault of the network or the server, where skipping ahead would only lose film.
    Duration outage_patience = 120s;
};

/// Turns a segment's address into its packets: initialization, download, demuxing and retries.
class SegmentSource {
public:
    struct Job {
        const Period& period;
        const Representation& representation;
        SegmentAddress address;
    };
    struct Download {
        Demuxed media;
        /// What the link carried, for all tracks, while the segment came in.
        std::uint64_t link_bytes = 0;
        Duration elapsed{};
    };

    /// `link_bytes` counts the bytes of every source on the link.
    SegmentSource(const std::string& origin, const NetworkOptions& network, RetryPolicy retry,
                  std::atomic<std::uint64_t>& link_bytes, Notify notify);

    /// Throws FetchError if the segment itself is at fault, Error after too long an outage, or
    /// Cancelled.
    Download load(const Job& job, std::stop_token stop);
    /// Whether the server has the segment at `time`, found by asking for one byte.
    bool exists(const Period& period, const Representation& representation, MediaTime time,
                std::stop_token stop);
    bool can_initialize(const Representation& representation, std::stop_token stop);
    bool has_worked() const { return has_worked_; }

private:
    Download attempt_each_base(const Job& job, std::stop_token stop);
    Download attempt(const std::string& base, const Job& job, std::stop_token stop);
    const std::string& base_of(const Representation& representation) const;
    bool neighbour_exists(const Job& job, std::stop_token stop);
    ByteView initialization(const Resource& resource, std::stop_token stop);
    Response get(const Resource& resource, std::stop_token stop);
    void keep_in_place(Demuxed& media, const SegmentAddress& address);

    Fetcher fetcher_;
    RetryPolicy retry_;
    std::atomic<std::uint64_t>& link_bytes_;
    Notify notify_;
    std::vector<std::pair<Resource, Bytes>> initializations_;  // the most recent few
    std::size_t base_ = 0;                                     // the alternative that worked last
    Duration shift_{};  // that last brought misplaced timestamps home
    bool has_worked_ = false;
};

}  // namespace tutti::dash
