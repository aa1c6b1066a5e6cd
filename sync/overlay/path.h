#pragma once

#include <vector>

#include "base/time.h"
#include "sync/overlay/route.h"

namespace tutti::sync {

/// The way to one neighbour. Until the neighbour says that it hears us directly, messages go
/// through the relay, and copies go to each address that it may have. Both sides do so, which opens
/// their NATs to each other. The same happens when a direct way falls silent.
class Path {
public:
    /// Takes a genuine message. Returns whether the neighbour should hear at once that it got here.
    bool hear(WallTime now, const Route& from, bool hears_us_directly);
    void set_candidates(std::vector<Address> candidates);

    bool hears_directly(WallTime now) const { return address_ && now - heard_ < doubt; }
    bool is_direct(WallTime now) const {
        return address_ && confirmed_ && now - *confirmed_ < doubt;
    }
    const std::optional<Address>& address() const { return address_; }

    /// The one best way, for what is too much to send twice.
    Route best_route(WallTime now, PeerId id) const {
        return is_direct(now) ? Route{*address_} : Route{.relayed = id};
    }

    bool wants_probe(WallTime now) const {
        return !is_direct(now) && !candidates_.empty() && now >= probe_due_;
    }
    /// For the next message. If an answer is `overdue`, the relay is used as well.
    std::vector<Route> routes(WallTime now, PeerId id, bool overdue);

private:
    /// Over two heartbeats.
    static constexpr Duration doubt = 3s;
    /// The pause between probes doubles from the first value to the second.
    static constexpr Duration first_pause = 100ms;
    static constexpr Duration last_pause = 10s;

    std::optional<Address> address_;  // where its direct messages come from
    WallTime heard_;                  // from there
    std::optional<WallTime> confirmed_;
    std::vector<Address> candidates_;
    WallTime probe_due_ = WallTime::min();
    Duration probe_pause_ = first_pause;
};

}  // namespace tutti::sync
