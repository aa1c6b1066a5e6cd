#pragma once

#include <atomic>
#include <thread>

#include "dash/manifest/manifest.h"
#include "dash/net/fetcher.h"
#include "sync/room.h"

namespace tutti::app {

/// This is no place to meet. Unlike a passing failure, every friend finds the same.
class NoSessionObject : public Error {
public:
    using Error::Error;
};

/// Where session objects come from.
struct SessionService {
    std::string url;
    sync::Address address;
    dash::NetworkOptions network;

    /// `server` is a URL, or HOST:PORT. Throws Error.
    static SessionService at(const std::string& server, dash::NetworkOptions network);
    /// `server` is what --server says. If that is empty, the manifest's link to its session object
    /// is followed, or else its own host is asked. Throws Error.
    static SessionService find(const std::string& server, const dash::Manifest& manifest,
                               dash::NetworkOptions network);

    sync::Tunnel::Options tunnel() const;
    /// What at() was given, with its port and without a password.
    std::string root() const;
};

/// Keeps a viewer listed in its room's session object, and the room told of who else is.
class Membership {
public:
    enum class Entry { join_or_open, join_only, by_invite };

    /// Throws Error if the first request fails, or if the room must exist and does not. Later
    /// failures do no harm to those already in the room.
    Membership(sync::Room& room, SessionService service, std::string room_id, Entry entry,
               Notify notify, std::stop_token stop);
    /// Takes the viewer off the list, so that the next joiner does not wait for it.
    ~Membership();

    bool was_first() const { return was_first_; }
    /// Whether the server answered when it was last asked.
    bool is_listed() const { return is_listed_; }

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
    bool was_first_ = false;
    std::atomic<bool> is_listed_ = true;
    std::jthread thread_;
};

}  // namespace tutti::app
