#include "dash/sim/link.h"

#include <algorithm>
#include <deque>

#include "base/error.h"

namespace tutti::dash::sim {

std::vector<Session> simulate(const Setup& setup, const Link& link, bool keep_history,
                              std::stop_token stop) {
    std::deque<Client> clients;
    for (std::size_t count = link.arrivals.size(); count > 0; --count)
        clients.emplace_back(setup, keep_history);

    std::vector<Client*> active;
    for (Duration now{}; !std::ranges::all_of(clients, &Client::is_done);) {
        if (stop.stop_requested()) throw Cancelled();
        const Trace::Step step = link.trace.at(link.entry + now);
        Duration span = step.end - link.entry - now;
        active.clear();
        for (std::size_t index = 0; index < clients.size(); ++index) {
            if (link.arrivals[index] > now) {
                span = std::min(span, link.arrivals[index] - now);
            } else if (!clients[index].is_done()) {
                active.push_back(&clients[index]);
                active.back()->act();
            }
        }
        const auto flows =
            std::ranges::count_if(active, &Client::is_receiving) + (link.cross_traffic ? 1 : 0);
        const double share = step.rate / static_cast<double>(std::max<std::ptrdiff_t>(1, flows));
        for (const Client* client : active) span = std::min(span, client->quiet_time(share));
        for (Client* client : active) client->advance(now, span, share, step.rate);
        now += span;
    }
    std::vector<Session> sessions;
    sessions.reserve(clients.size());
    for (Client& client : clients) sessions.push_back(std::move(client).finish());
    return sessions;
}

}  // namespace tutti::dash::sim
