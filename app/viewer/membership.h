#pragma once

#include <thread>

#include "dash/manifest/manifest.h"
#include "dash/net/fetcher.h"
#include "sync/room.h"

namespace tutti::app {

/// Where session objects come from.
struct SessionService {
    std::string url;
    sync::Address address;
    dash::NetworkOptions network;

    /// `server` is what --server says. If that is empty, the manifest's link to its session object
    /// is followed, or else its own host is asked. Throws Error.
    static SessionService find(const std::string& server, const dash::Manifest& manifest,
                               dash::NetworkOptions network);

    sync::Tunnel::Options tunnel() const;
};

/// Keeps a viewer listed in its room's session object, and the room told of who else is.
class Membership {
public:
    /// Throws Error if the first request fails, or if the room `must_exist` and does not. Later
    /// failures do no harm to those already in the room.
    Membership(sync::Room& room, SessionService service, std::string room_id, bool must_exist,
               Notify notify, std::stop_token stop);
    /// Takes the viewer off the list, so that the next joiner does not wait for it.
    ~Membership();

private:
    dash::Request request(std::string_view more = {}) const;
    /// Returns how many are listed.
    std::size_t enlist(std::string_view more, std::stop_token stop);
    void renew(std::stop_token stop);

    sync::Room& room_;
    SessionService service_;
    std::string room_id_;
    Notify notify_;
    sync::Listing listing_;  // as last sent
    sync::PeerId self_ = 0;
    std::jthread thread_;
};

}  // namespace tutti::app
