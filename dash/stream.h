#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "dash/live/feed.h"
#include "dash/load/track_loader.h"
#include "dash/segment_buffer.h"

namespace tutti::dash {

struct StreamOptions {
    /// Downloading pauses once either bound is reached.
    Duration buffer_ahead = 30s;
    std::size_t buffer_bytes = std::size_t{256} << 20;
    /// Played film that is kept, so that a short step back needs no download.
    Duration buffer_behind = 10s;
    NetworkOptions network;
    RetryPolicy retry;
    Preferences preferences;
};

struct StreamStatus {
    /// Each is in the buffer from the playhead up to here; `forever` once all is in.
    MediaTime video_until;
    MediaTime audio_until;
    double throughput = 0;  // bit/s
    double bandwidth = 0;   // bit/s of the rungs being downloaded
    std::uint64_t downloaded_bytes = 0;
    int switches = 0;

    MediaTime buffered_until() const { return std::min(video_until, audio_until); }
};

/// A presentation being downloaded. One thread for each track fills the first hole after the place
/// where that track is being read, so a seek is nothing but a read somewhere else.
class Stream {
public:
    /// Throws Error if the manifest shows that it cannot be played.
    Stream(Presentation presentation, StreamOptions options, Notify notify);
    ~Stream();

    std::shared_ptr<const Manifest> manifest() const { return feed_.manifest(); }
    Extent extent(WallTime now) const { return feed_.extent(now); }
    /// Tells the user of a fault in the stream.
    void notify(const std::string& message) const { notify_(message); }

    /// Waits for the segment at `time`. Throws Cancelled, or the Error that ended the download.
    SegmentPtr read(Kind kind, MediaTime time, std::stop_token stop);
    /// Steers the download as a read does, and does not wait.
    void want(Kind kind, MediaTime time);
    /// What is buffered of a span. It neither waits nor steers the download.
    std::vector<SegmentPtr> peek(Kind kind, MediaTime from, MediaTime to) const;

    Preferences preferences() const;
    /// Returns the tracks that this changes at the playhead. Their buffers are emptied.
    std::vector<Kind> set_preferences(Preferences preferences);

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
    static constexpr std::array<Kind, 3> kinds{Kind::video, Kind::audio, Kind::text};

    void download(Kind kind, std::stop_token stop);
    TrackLoader::Result load(Kind kind, TrackLoader& loader, std::unique_lock<std::mutex>& lock);
    void wait_for_live(TrackLoader::Result::Outcome outcome, WallTime waiting_since,
                       std::stop_token stop);
    // These need the lock held.
    void store(Kind kind, TrackLoader::Piece piece);
    void account(Kind kind, const TrackLoader::Result& result);
    void move_cursor(Kind kind, MediaTime time);
    bool is_muxed_at(MediaTime time) const;
    MediaTime first_hole(Kind kind) const;
    /// That hole, if the buffer's bounds allow filling it now.
    std::optional<MediaTime> next_hole(Kind kind) const;
    double budget(Kind kind) const;
    void evict();
    std::size_t buffered_bytes() const;
    Track& track(Kind kind) { return tracks_[static_cast<std::size_t>(kind)]; }
    const Track& track(Kind kind) const { return tracks_[static_cast<std::size_t>(kind)]; }

    const StreamOptions options_;
    const Notify notify_;
    const bool has_picture_;
    Feed feed_;
    std::atomic<std::uint64_t> downloaded_;

    mutable std::mutex mutex_;  // guards all below but the threads
    std::condition_variable_any changed_;
    std::array<Track, kinds.size()> tracks_;
    Preferences preferences_;
    MediaTime playhead_;
    abr::ThroughputEstimate throughput_;
    int switches_ = 0;
    std::optional<std::string> failure_;

    std::vector<std::jthread> threads_;
};

}  // namespace tutti::dash
