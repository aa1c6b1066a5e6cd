#include "sync/share/swarm.h"

#include <algorithm>

namespace tutti::sync::share {

using State = Association::State;

Swarm::Swarm(const SwarmOptions& options, Member self, std::function<void()> wake)
    : wake_(std::move(wake)),
      on_uplink_(options.hosting ? options.hosting->on_uplink : nullptr),
      sharer_(options.sharer, self) {
    if (!options.hosting) return;
    const Hosting& hosting = *options.hosting;
    sharer_.handle_offer(
        signed_offer({.host = self, .url = hosting.url, .title = hosting.title}, hosting.key));
    supplier_.emplace(hosting.key, hosting.read,
                      [this](const std::string& name, const Outcome& outcome) {
                          const std::scoped_lock lock(mutex_);
                          sharer_.handle_read(name, outcome);
                          wake_();
                      });
}

void Swarm::handle_packet(Member from, ByteView bytes) {
    const auto association = associations_.find(from);
    if (association == associations_.end()) return;
    association->second.handle_packet(bytes);
    const std::scoped_lock lock(mutex_);
    read_from(WallClock::now(), from, association->second);
}

void Swarm::handle_tick(const std::vector<Member>& present, const std::vector<Member>& departed) {
    const WallTime now = WallClock::now();
    Association::tick();
    const std::scoped_lock lock(mutex_);
    for (auto& [member, association] : associations_) {
        read_from(now, member, association);
        association.close_if_silent(now);
    }
    std::erase_if(associations_, [&](const auto& each) {
        const Member member = each.first;
        if (each.second.state() != State::closed && std::ranges::count(present, member) > 0 &&
            !sharer_.is_banned(member))
            return false;
        sharer_.handle_disconnection(now, member, std::ranges::count(departed, member) > 0);
        return true;
    });
    for (const Member member : present) {
        try {
            if (!sharer_.is_banned(member) && associations_.try_emplace(member).second)
                breather_.hurry(now);
        } catch (const Error&) {
            // Out of memory for now. The next tick tries again.
        }
    }
    measure_uplink(now);
}

void Swarm::read_from(WallTime now, Member member, Association& association) {
    while (true) {
        const int openings = association.openings();
        const auto bytes = association.poll_message();
        if (association.openings() > openings) {
            if (openings > 0) sharer_.handle_disconnection(now, member, false);
            sharer_.handle_connection(member);
        }
        if (!bytes) return;
        // One that cannot be read may be of a later release.
        if (const auto message = decode(*bytes)) sharer_.handle_message(now, member, *message);
    }
}

void Swarm::measure_uplink(WallTime now) {
    constexpr Duration period = 1500ms;
    if (!on_uplink_) return;
    const bool is_busy =
        sharer_.has_backlog() || std::ranges::any_of(associations_, [](const auto& each) {
            return !each.second.has_room();
        });
    ++ticks_;
    busy_ticks_ += is_busy ? 1 : 0;
    if (now - measuring_since_ < period) return;
    on_uplink_(static_cast<double>(std::exchange(busy_ticks_, 0)) / std::exchange(ticks_, 0));
    measuring_since_ = now;
}

Swarm::Output Swarm::poll() {
    const WallTime now = WallClock::now();
    Output output;
    if (breather_.is_resting(now)) {
        output.tells_time =
            breather_.rest(now, std::ranges::any_of(associations_, [](const auto& each) {
                               return each.second.has_data_in_flight();
                           }));
    }
    const Uploads::HasRoom has_room = [&](Member member) {
        return !breather_.is_resting(now) && associations_.at(member).has_room();
    };

    std::unique_lock lock(mutex_);
    while (auto letter = sharer_.poll_letter(now, has_room)) {
        if (std::holds_alternative<Piece>(letter->message)) breather_.note_sending(now);
        associations_.at(letter->to).send(encode(std::move(letter->message)));
    }
    if (sharer_.poll_news()) changed_.notify_all();
    output.notices = sharer_.poll_notices();
    const std::vector<std::string> unread = sharer_.unread();
    lock.unlock();

    if (supplier_) supplier_->work_on(unread);
    for (auto& [member, association] : associations_) {
        for (Bytes& bytes : association.poll_packets())
            output.packets.push_back({member, std::move(bytes)});
    }
    return output;
}

std::optional<Offer> Swarm::await_offer(WallTime deadline, const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    changed_.wait_until(lock, stop, deadline, [this] { return sharer_.offer().has_value(); });
    if (stop.stop_requested()) throw Cancelled();
    return sharer_.offer();
}

Outcome Swarm::fetch(Wish wish, const Watch& watch, const std::stop_token& stop) {
    constexpr Duration watch_period = 100ms;
    const WallTime began = WallClock::now();
    const std::string name = wish.entries.front().name;
    std::unique_lock lock(mutex_);
    const Demand::Ticket ticket = sharer_.wish(std::move(wish));
    wake_();
    try {
        std::optional<Outcome> outcome;
        while (!changed_.wait_for(lock, stop, watch_period, [&] {
            outcome = sharer_.take(WallClock::now(), ticket);
            return outcome.has_value();
        })) {
            if (stop.stop_requested()) throw Cancelled();
            const Downloads::Progress progress = sharer_.downloads().progress(name);
            watch(progress, progress.received > 0
                                ? sharer_.downloads().throughput().time_for(progress.received)
                                : WallClock::now() - began);
        }
        return std::move(*outcome);
    } catch (...) {
        sharer_.cancel(ticket);
        throw;
    }
}

Duration Swarm::time_for(std::size_t bytes) const {
    const std::scoped_lock lock(mutex_);
    return sharer_.downloads().throughput().time_for(bytes);
}

Traffic Swarm::traffic() const {
    const std::scoped_lock lock(mutex_);
    return sharer_.traffic();
}

}  // namespace tutti::sync::share
