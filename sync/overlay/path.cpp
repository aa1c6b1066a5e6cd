#include "sync/overlay/path.h"

#include <algorithm>

namespace tutti::sync {

bool Path::hear(WallTime now, const Route& from, bool hears_us_directly) {
    // Probes may come from several of its addresses, so one that works is not given up for another.
    constexpr Duration loyalty = 1s;
    const bool was_heard = hears_directly(now);
    if (from.relayed == 0 && (!address_ || from.address == address_ || now - heard_ > loyalty)) {
        address_ = from.address;
        heard_ = now;
    }
    confirmed_ = hears_us_directly ? std::optional(now) : std::nullopt;
    if (is_direct(now)) probe_pause_ = first_pause;
    return hears_directly(now) && !was_heard;
}

void Path::set_candidates(std::vector<Address> candidates) {
    if (candidates == candidates_) return;
    candidates_ = std::move(candidates);
    probe_due_ = WallTime::min();
    probe_pause_ = first_pause;
}

std::vector<Route> Path::routes(WallTime now, PeerId id, bool overdue) {
    // A receiver drops what has been overtaken, so the route that is to win comes last.
    std::vector<Route> routes;
    if (!is_direct(now) || overdue) routes.push_back({.relayed = id});
    if (wants_probe(now)) {
        for (const Address& candidate : candidates_) {
            if (candidate != address_) routes.push_back({candidate});
        }
        probe_due_ = now + probe_pause_;
        probe_pause_ = std::min(2 * probe_pause_, last_pause);
    }
    if (address_) routes.push_back({*address_});
    return routes;
}

}  // namespace tutti::sync
