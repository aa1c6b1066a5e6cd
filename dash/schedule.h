#pragma once

#include <array>

#include "dash/abr/adaptation.h"
#include "dash/abr/quality_log.h"
#include "dash/live/feed.h"
#include "dash/load/track_loader.h"
#include "dash/stream_options.h"

namespace tutti::dash {

inline constexpr std::array<Kind, 3> track_kinds{Kind::video, Kind::audio, Kind::text};

struct StreamStatus {
    /// Each is in the buffer from the playhead up to here; `forever` once all is in.
    MediaTime video_until;
    MediaTime audio_until;
    double throughput = 0;  // bit/s
    double bandwidth = 0;   // bit/s of the rungs being downloaded
    std::uint64_t downloaded_bytes = 0;
    int switches = 0;
    double mean_quality = 0;

    MediaTime buffered_until() const { return std::min(video_until, audio_until); }
};

/// The buffers of all tracks, and what each should download next: the first hole after the place
/// where it is being read, unless adaptation knows better. It has no lock and no thread.
class Schedule {
public:
    Schedule(const StreamOptions& options, const Feed& feed, abr::ThroughputEstimate first,
             MediaTime playhead);

    /// The track that adapts: the picture, if there is one. The others keep pace with it.
    Kind lead() const { return lead_; }

    std::optional<abr::Order> next(Kind kind, WallTime now);
    /// Whether playback needs a download of this track now.
    bool is_awaited(Kind kind) const;
    /// Whether a download under way still serves.
    bool is_useful(Kind kind, const abr::Order& order) const;
    void store(Kind kind, const abr::Order& order, TrackLoader::Piece piece);
    /// Learns from a download that has ended, however it did.
    void account(Kind kind, const abr::Order& order, const TrackLoader::Result& result,
                 WallTime now);

    const SegmentBuffer& buffer(Kind kind) const { return track(kind).buffer; }
    /// The spans that have both sound and picture.
    std::vector<std::pair<MediaTime, MediaTime>> buffered() const;
    void move_cursor(Kind kind, MediaTime time) { track(kind).cursor = time; }
    /// The decoder has taken it.
    void count(Kind kind, const Segment& segment);

    MediaTime playhead() const { return playhead_; }
    /// Drops what falls outside the buffer's bounds, which are measured from here.
    void set_playhead(MediaTime playhead);
    const Preferences& preferences() const { return preferences_; }
    /// Returns the tracks that this changes from the playhead on, and empties their buffers.
    std::vector<Kind> set_preferences(Preferences preferences);
    const std::optional<abr::Level>& quality() const { return adaptation_.fixed(); }
    void set_quality(std::optional<abr::Level> quality) { adaptation_.fix(quality); }
    abr::Viewing& viewing() { return viewing_; }

    /// Without the bytes, which are counted as they arrive.
    StreamStatus status() const;

private:
    struct Track {
        SegmentBuffer buffer;
        std::optional<MediaTime> cursor;  // where it was last read
        double bandwidth = 0;
    };

    bool is_muxed_at(MediaTime time) const;
    MediaTime first_hole(Kind kind) const;
    bool yields_to_sound(Kind kind, Duration reserve) const;
    bool has_room_for(Kind kind, MediaTime hole) const;
    abr::Ladder ladder_at(Kind kind, MediaTime time) const;
    Duration capacity(WallTime now) const;
    std::size_t buffered_bytes() const;
    Track& track(Kind kind) { return tracks_[static_cast<std::size_t>(kind)]; }
    const Track& track(Kind kind) const { return tracks_[static_cast<std::size_t>(kind)]; }

    const StreamOptions& options_;
    const Feed& feed_;
    const Kind lead_;
    std::array<Track, track_kinds.size()> tracks_;
    Preferences preferences_;
    MediaTime playhead_;
    abr::Viewing viewing_;
    abr::Adaptation adaptation_;
    abr::QualityLog quality_;
};

}  // namespace tutti::dash
