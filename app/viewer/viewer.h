#pragma once

#include <mutex>
#include <thread>

#include "app/viewer/follower.h"
#include "app/viewer/membership.h"
#include "app/viewer/options.h"
#include "app/viewer/planning.h"
#include "app/viewer/snapshot.h"
#include "player/sound/output.h"

namespace tutti::app {

/// One person's stream, player and place in the room, and the thread that keeps them in step.
/// After construction, every method is thread-safe.
class Viewer {
public:
    /// Opens the stream and joins the room. Throws Error, or Cancelled.
    Viewer(const ViewerOptions& options, const Notify& notify, std::stop_token stop);

    /// Begins to play. Call it once, on the main thread, when there is somewhere to show pictures.
    void begin();

    void steer(const sync::Command& command) { room_->steer(command); }
    sync::Room& room() { return *room_; }
    void set_window(player::Size size) { stream_.set_window(size.width, size.height); }
    Snapshot snapshot() const;
    player::Player& player() { return player_; }
    Tracks& tracks() { return tracks_; }
    const player::SubtitleTrack& subtitles() const { return subtitles_; }
    std::shared_ptr<const dash::Manifest> manifest() const { return stream_.manifest(); }

private:
    Viewer(const ViewerOptions& options, const Notify& notify, std::future<sync::RoomKey> key,
           std::stop_token stop);

    void open_sound();
    void follow_room(std::stop_token stop);
    void run_untimed(std::stop_token stop);
    player::Status obey(const Follower::Orders& orders, WallTime now, const player::Status& status);
    void publish(WallTime now, const player::Status& status, const sync::Room::View& room,
                 const dash::Extent& extent);

    const ViewerOptions options_;
    const Notify notify_;
    const player::SoundFormat format_;
    dash::Stream stream_;
    player::Player player_{stream_, format_};
    player::SubtitleTrack subtitles_;
    Tracks tracks_{stream_, player_, subtitles_};
    std::unique_ptr<sync::Room> room_;
    std::unique_ptr<Membership> membership_;
    std::unique_ptr<player::SoundOutput> sound_;

    // The viewer's own thread alone touches these.
    Follower follower_{options_.method, options_.limits};
    Planning planning_{stream_, options_.method, options_.limits};
    int plans_ = 0;

    mutable std::mutex mutex_;
    Snapshot snapshot_;  // guarded by mutex_

    std::jthread thread_;
};

}  // namespace tutti::app
