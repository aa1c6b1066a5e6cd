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
};

/// Keeps a viewer listed in its room's session object, and the room told of who else is.
class Membership {
public:
    /// Throws Error if the first request fails. Later failures do no harm to those already in the
    /// room.
    Membership(sync::Room& room, const SessionService& service, const std::string& room_id,
               Notify notify, std::stop_token stop);
    /// Takes the viewer off the list, so that the next joiner does not wait for it.
    ~Membership();

private:
    void introduce(const dash::Response& response);
    void renew(std::stop_token stop);

    sync::Room& room_;
    dash::Request request_;
    dash::NetworkOptions network_;
    Notify notify_;
    std::jthread thread_;
};

}  // namespace tutti::app
