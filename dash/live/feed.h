#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "dash/live/extent.h"
#include "dash/presentation.h"

namespace tutti::dash {

/// The current manifest of a presentation. If that is live, a thread keeps it fresh.
class Feed {
public:
    Feed(Manifest manifest, OriginClock clock, NetworkOptions network, Notify notify);

    std::shared_ptr<const Manifest> manifest() const;
    /// The position that a live encoder has reached; `forever` on demand.
    MediaTime edge(WallTime now) const;
    Extent extent(WallTime now) const;

    /// Asks for the next manifest sooner, because a download is waiting for it. Throws SourceLost
    /// if there will be none.
    void hurry();

private:
    void refresh(std::stop_token stop);
    bool await_turn(WallTime last_fetch, std::stop_token stop);

    const NetworkOptions network_;
    const Notify notify_;

    mutable std::mutex mutex_;  // guards the next four
    std::shared_ptr<const Manifest> manifest_;
    OriginClock clock_;
    bool hurried_ = false;
    std::optional<std::string> loss_;

    std::condition_variable_any wake_;
    std::jthread thread_;
};

}  // namespace tutti::dash
