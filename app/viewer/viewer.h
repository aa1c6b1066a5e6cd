#pragma once

#include <mutex>
#include <thread>

#include "app/viewer/film_outlook.h"
#include "app/viewer/follower.h"
#include "app/viewer/options.h"
#include "app/viewer/planning.h"
#include "app/viewer/snapshot.h"
#include "app/viewer/sound_rest.h"
#include "app/viewer/thumbnails.h"
#include "player/sound/output.h"
#include "sync/room.h"

namespace tutti::app {

/// One film's stream and player, and the thread that keeps them in step with a room. After
/// construction, every method is thread-safe.
class Viewer {
public:
    /// Opens the stream. Throws Error, or Cancelled.
    Viewer(const ViewerOptions& options, const Notify& notify, std::stop_token stop);

    /// Begins to play, for as long as the room is at this item. Call it once, on the main thread.
    /// The room must outlive the viewer.
    void begin(sync::Room& room, sync::ItemId item);
    /// Falls silent and leaves the room alone, so that any thread may destroy it. Main thread only.
    void end();

    sync::Film film() const;
    MediaTime film_start() const { return stream_.extent(WallClock::now()).first; }
    /// Where a new room would begin. Throws Error if the options put that past the end.
    MediaTime start_position() const;

    void set_window(player::Size size);
    void set_comfort(const Comfort& comfort);
    Snapshot snapshot() const;
    std::vector<std::pair<MediaTime, MediaTime>> buffered() const { return stream_.buffered(); }
    Thumbnails& thumbnails() { return thumbnails_; }
    FilmOutlook& outlook() { return outlook_; }
    player::Player& player() { return player_; }
    Tracks& tracks() { return tracks_; }
    const player::SubtitleTrack& subtitles() const { return subtitles_; }
    std::shared_ptr<const dash::Manifest> manifest() const { return stream_.manifest(); }

private:
    void open_sound();
    Duration tend_sound(WallTime now, player::Phase phase, const sync::Room::View& room);
    void follow_room(std::stop_token stop);
    void run_untimed(std::stop_token stop);
    player::Status obey(const Follower::Orders& orders, WallTime now, const player::Status& status);
    void publish(WallTime now, const player::Status& status, const sync::Room::View& room,
                 const dash::Extent& extent);

    const ViewerOptions options_;
    const Notify notify_;
    const player::SoundFormat format_;
    dash::Stream stream_;
    player::Player player_{stream_, format_, options_.decoding};
    player::SubtitleTrack subtitles_;
    Tracks tracks_{stream_, player_, subtitles_};
    Thumbnails thumbnails_{stream_};
    FilmOutlook outlook_{stream_};
    std::atomic<Duration> sound_delay_{0s};
    sync::Room* room_ = nullptr;
    sync::ItemId item_ = 0;
    std::unique_ptr<player::SoundOutput> sound_;

    // The viewer's own thread alone touches these.
    Follower follower_{options_.method, options_.limits};
    Planning planning_{stream_, options_.method, options_.limits};
    int plans_ = 0;
    SoundRest sound_rest_;

    mutable std::mutex mutex_;
    Snapshot snapshot_;  // guarded by mutex_

    std::jthread thread_;
};

}  // namespace tutti::app
