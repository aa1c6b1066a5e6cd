#pragma once

#include <map>

#include "app/session/company.h"
#include "app/session/order.h"
#include "app/session/stage.h"
#include "app/session/venue.h"

namespace tutti::app {

/// One evening's watching: the room, the way into it, and the viewer who plays its current film.
/// After construction, every method is thread-safe unless it says otherwise.
class Session {
public:
    /// Opens the film and enters the room, as `options.role` says. Throws Error, or Cancelled.
    Session(ViewerOptions options, Notify notify, const std::stop_token& stop);

    /// Begins to play. Call it once, on the main thread, when there is somewhere to show pictures.
    void begin() { stage_.begin(*room_); }
    /// Follows the room from film to film. After begin(), call it on the main thread at least ten
    /// times a second.
    void update();

    /// Waits for neither network nor disk. Throws Error if it is not allowed.
    void carry_out(const Order& order);

    Company company() const;
    /// Another for each film, and null between them. It must not outlive the session.
    std::shared_ptr<Viewer> viewer() const { return stage_.scene().viewer; }
    std::string title() const { return stage_.scene().title; }
    /// Of the current film.
    std::string url() const { return stage_.scene().url; }
    /// The URL by which this user named the current film. None if someone else chose it.
    std::optional<std::string> own_source() const;
    /// The orders that would bring another session of the current film to this one's speed, tracks
    /// and queue.
    std::vector<Order> arrangement() const;
    /// Its counters run on from film to film.
    Snapshot snapshot() const;
    /// The last film has ended or cannot be played, and no other is to come.
    bool is_finished() const;

    const ViewerOptions& options() const { return options_; }
    const sync::Room& room() const { return *room_; }
    /// Empty unless the room has a host.
    const std::string& invite() const { return invite_; }
    /// Null unless we are the host.
    const Venue* venue() const { return venue_ ? &*venue_ : nullptr; }

private:
    void play(const std::stop_token& stop);
    void host(const std::stop_token& stop);
    void join(const std::stop_token& stop);
    void open_own(const Source& source, const std::stop_token& stop);
    std::shared_ptr<Viewer> open(sync::ItemId item, const std::string& url,
                                 std::shared_ptr<Fence> fence, const std::stop_token& stop);
    void enter(const sync::PeerOptions& peer, const sync::RoomKey& key,
               const SessionService& service, std::optional<sync::share::SwarmOptions> swarm,
               const std::stop_token& stop);
    void trust_place_of(const std::string& url, const std::stop_token& stop);
    sync::PeerOptions peer_options(std::optional<sync::Credentials> credentials = {}) const;
    void require_upload() const;

    // In orders.cpp.
    void enqueue(const std::string& typed);
    void enqueue_as(const std::string& url, const Source& source);

    const ViewerOptions options_;
    const Notify notify_;
    std::string invite_;
    dash::host::Library library_;
    std::optional<Venue> venue_;
    std::unique_ptr<sync::Room> room_;
    std::unique_ptr<Membership> membership_;
    Stage stage_;
    mutable std::mutex mutex_;
    // By the room's URLs for them, and guarded by mutex_.
    std::map<std::string, std::string> own_sources_;
    std::optional<std::string> live_source_;
    std::set<std::string> queued_files_;
    /// Prepares the host's files for the queue.
    Errands publisher_;
};

}  // namespace tutti::app
