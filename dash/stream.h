#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "dash/presentation.h"
#include "dash/segment_buffer.h"
#include "dash/segment_source.h"

namespace tutti::dash {

struct StreamOptions {
    /// Downloading pauses once either bound is reached.
    Duration buffer_ahead = 30s;
    std::size_t buffer_bytes = std::size_t{256} << 20;
    /// Played film that is kept, so that a short step back needs no download.
    Duration buffer_behind = 10s;
    NetworkOptions network;
    RetryPolicy retry;
};

struct StreamStatus {
    /// Every track is in the buffer from the playhead up to here; `forever` once all is in.
    MediaTime buffered_until;
    double throughput = 0;  // bit/s
    double bandwidth = 0;   // bit/s of the rungs being downloaded
    std::size_t buffered_bytes = 0;
    std::uint64_t downloaded_bytes = 0;
    int switches = 0;
};

/// A presentation being downloaded. One thread for each track fills the first hole after the place
/// where that track is being read, so a seek is nothing but a read somewhere else.
class Stream {
public:
    Stream(Presentation presentation, StreamOptions options, Notify notify);
    ~Stream();

    const Manifest& manifest() const { return manifest_; }

    /// Tells the user of a fault in the stream.
    void notify(const std::string& message) const { notify_(message); }

    /// Waits for the segment at `time`. Throws Cancelled, or the Error that ended the download.
    SegmentPtr read(Kind kind, MediaTime time, std::stop_token stop);
    /// What is buffered of a span. It neither waits nor steers the download.
    std::vector<SegmentPtr> peek(Kind kind, MediaTime from, MediaTime to) const;

    /// The buffer's bounds are measured from here.
    void set_playhead(MediaTime playhead);
    StreamStatus status() const;

private:
    struct Track {
        SegmentBuffer buffer;
        std::optional<MediaTime> cursor;   // where it was last read
        std::optional<MediaTime> loading;  // the hole being filled
        std::stop_source cancel;           // of that download
        std::int64_t bandwidth = 0;
    };
    static constexpr std::array<Kind, 2> kinds{Kind::video, Kind::audio};

    void download(Kind kind, std::stop_token stop);
    MediaTime first_hole(Kind kind) const;
    /// That hole, if the buffer's bounds allow filling it now.
    std::optional<MediaTime> next_hole(Kind kind) const;
    double budget(Kind kind) const;
    void evict();
    std::size_t buffered_bytes() const;
    Track& track(Kind kind) { return tracks_[static_cast<std::size_t>(kind)]; }
    const Track& track(Kind kind) const { return tracks_[static_cast<std::size_t>(kind)]; }

    const Manifest manifest_;
    const StreamOptions options_;
    const Notify notify_;
    std::atomic<std::uint64_t> downloaded_;

    mutable std::mutex mutex_;  // guards all below but the threads
    std::condition_variable_any changed_;
    std::array<Track, kinds.size()> tracks_;
    MediaTime playhead_;
    abr::ThroughputEstimate throughput_;
    int switches_ = 0;
    std::optional<std::string> failure_;

    std::vector<std::jthread> threads_;
};

}  // namespace tutti::dash
