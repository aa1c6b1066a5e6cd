#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "dash/schedule.h"

namespace tutti::dash {

/// A presentation being downloaded, by one thread for each track. They follow the places where the
/// tracks are being read, so a seek is nothing but a read somewhere else.
class Stream {
public:
    /// Throws Error if the manifest shows that it cannot be played, or not with these options.
    Stream(Presentation presentation, StreamOptions options, Notify notify);
    ~Stream();

    std::shared_ptr<const Manifest> manifest() const { return feed_.manifest(); }
    Extent extent(WallTime now) const { return feed_.extent(now); }
    const NetworkOptions& network() const { return options_.network; }
    /// Tells the user of a fault in the stream.
    void notify(const std::string& message) const { notify_(message); }

    /// Waits for the segment at `time`, and joins the layers that it has by now. Throws Cancelled,
    /// or the Error that ended the download.
    SegmentPtr read(Kind kind, MediaTime time, std::stop_token stop);
    /// Steers the download as a read does, and does not wait.
    void want(Kind kind, MediaTime time);
    /// What is buffered of a span, in its base layer. It neither waits nor steers the download.
    std::vector<SegmentPtr> peek(Kind kind, MediaTime from, MediaTime to) const;
    /// The spans that have both sound and picture, in order. None goes past the manifest's end.
    std::vector<std::pair<MediaTime, MediaTime>> buffered() const;

    Preferences preferences() const;
    /// Returns the tracks that this changes at the playhead. Their buffers are emptied.
    std::vector<Kind> set_preferences(Preferences preferences);

    /// None while adaptation chooses.
    std::optional<abr::Level> quality() const;
    /// Holds the picture at the closest level of each ladder, from a few seconds ahead on.
    void set_quality(std::optional<abr::Level> quality);

    /// The buffer's bounds are measured from here.
    void set_playhead(MediaTime playhead);
    /// These two are for adaptation.
    void set_tempo(double tempo);
    void set_window(int width, int height);
    StreamStatus status() const;

private:
    struct Download {
        std::optional<abr::Order> order;
        std::stop_source cancel;
        /// From a change of track until some of the new one has loaded: what was wanted before.
        std::optional<Preferences> replaced;
    };

    void work(Kind kind, std::stop_token stop);
    TrackLoader::Result load(Kind kind, TrackLoader& loader, std::unique_lock<std::mutex>& lock);
    void wait_for_live(TrackLoader::Result::Outcome outcome, WallTime waiting_since,
                       std::stop_token stop);
    bool survives(Kind kind, std::unique_lock<std::mutex>& lock, int failures, const Error& error);
    // These need the lock held.
    void conclude(Kind kind, TrackLoader::Result result);
    void store(Kind kind, TrackLoader::Piece piece);
    void restore_sound(std::unique_lock<std::mutex>& lock, const Error& error);
    void review_downloads();
    void await_need(Kind kind, std::unique_lock<std::mutex>& lock, std::stop_token stop);
    /// Nothing has happened of late that could call for a download, as in a pause.
    bool is_at_rest() const;
    void stir();
    Download& download(Kind kind) { return downloads_[static_cast<std::size_t>(kind)]; }

    const StreamOptions options_;
    const Notify notify_;
    Feed feed_;
    std::atomic<std::uint64_t> downloaded_;

    mutable std::mutex mutex_;  // guards all below but the threads
    std::condition_variable_any changed_;
    Schedule schedule_;
    std::array<Download, track_kinds.size()> downloads_;
    std::optional<std::string> failure_;
    WallTime stirred_ = WallClock::now();

    std::vector<std::jthread> threads_;
};

}  // namespace tutti::dash
