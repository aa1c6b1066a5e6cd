#pragma once

#include "app/session/fence.h"
#include "app/session/membership.h"
#include "app/viewer/options.h"
#include "sync/invite.h"
#include "sync/server/server.h"

namespace tutti::app {

/// Looks a name up. None if it is unknown, or known only to a proxy.
std::optional<Reach> reach_by_name(const sync::Address& address, const std::stop_token& stop);

/// Where a host's friends meet: at the server that was named, or at one of the host's own.
class Venue {
public:
    /// Throws Error or Cancelled.
    Venue(const ViewerOptions& options, const std::string& room_id, const Notify& notify,
          const std::stop_token& stop);

    /// For the host's own viewer.
    const SessionService& service() const { return service_; }
    /// For the invite.
    const std::string& url() const { return url_; }
    /// Who can use the invite.
    Reach reach() const { return reach_.value_or(Reach::anyone); }
    /// Who can join and, if not everyone, what to do about it: with options, or in the settings.
    std::string advice(bool names_options) const;

private:
    std::unique_ptr<sync::Server> server_;
    SessionService service_;
    std::string url_;
    std::optional<Reach> reach_;
    /// What the user gave for the invite in place of this machine's own address.
    std::optional<sync::Address> outside_;
};

}  // namespace tutti::app
