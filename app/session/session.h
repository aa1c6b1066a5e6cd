#pragma once

#include "app/session/venue.h"
#include "app/viewer/viewer.h"
#include "dash/host/library.h"

namespace tutti::app {

/// One evening's watching: the room, the way into it, and the viewer who plays its film. After
/// construction, every method is thread-safe.
class Session {
public:
    /// Opens the film and enters the room, as `options.role` says. Throws Error, or Cancelled.
    Session(ViewerOptions options, Notify notify, const std::stop_token& stop);

    /// Begins to play. Call it once, on the main thread, when there is somewhere to show pictures.
    void begin() { viewer_->begin(*room_); }

    const ViewerOptions& options() const { return options_; }
    Viewer& viewer() { return *viewer_; }
    sync::Room& room() { return *room_; }
    Snapshot snapshot() const;
    const std::string& title() const { return title_; }
    /// Empty unless the room has a host.
    const std::string& invite() const { return invite_; }
    /// Null unless we are the host.
    const Venue* venue() const { return venue_ ? &*venue_ : nullptr; }

private:
    void play(const std::stop_token& stop);
    void host(const std::stop_token& stop);
    void join(const std::stop_token& stop);
    /// Returns the URL at which the room can have it.
    std::string publish(const std::stop_token& stop);
    void open(const std::string& source, const std::stop_token& stop);
    void enter(const sync::PeerOptions& peer, const sync::RoomKey& key,
               const SessionService& service, std::optional<sync::share::SwarmOptions> swarm,
               const std::stop_token& stop);
    sync::PeerOptions peer_options() const;

    const ViewerOptions options_;
    const Notify notify_;
    std::string title_;
    std::string invite_;
    dash::host::Library library_;
    std::optional<Venue> venue_;
    std::unique_ptr<sync::Room> room_;
    std::unique_ptr<Membership> membership_;
    std::unique_ptr<Viewer> viewer_;
};

}  // namespace tutti::app
