#include "sync/overlay/overlay.h"

#include <algorithm>

#include <fmt/core.h>

#include "base/text.h"

namespace tutti::sync {
namespace {

Duration reply_time(const Neighbour& neighbour) {
    return std::min<Duration>(scaled(neighbour.clock.round_trip(), 1.25), 1s) + 80ms;
}

}  // namespace

Overlay::Overlay(RoomKey key, Incarnation incarnation, std::string_view name, WallTime now,
                 OverlayTuning tuning)
    : key_(std::move(key)),
      incarnation_(incarnation),
      name_(printable(name, max_name_bytes)),
      epoch_(now),
      tuning_(tuning),
      directory_(tuning.most_neighbours, incarnation) {}

void Overlay::introduce(WallTime now, PeerId self, Contacts contacts) {
    self_ = self;
    directory_.list(now, self, std::move(contacts));
}

void Overlay::set_addresses(std::vector<Address> addresses) {
    addresses_ = std::move(addresses);
    addresses_.resize(std::min(addresses_.size(), max_addresses));
}

std::optional<Overlay::Arrival> Overlay::handle_datagram(WallTime now, const Route& from,
                                                         ByteView bytes) {
    const auto envelope = unseal(bytes, key_);
    if (envelope && envelope->version > protocol_version) {
        if (!std::exchange(has_met_newer_, true)) {
            notices_.push_back(
                fmt::format("someone in this room has a newer Tutti (protocol {}, and yours is "
                            "{}); update yours to watch with them",
                            envelope->version, protocol_version));
        }
        return std::nullopt;
    }
    auto message = envelope && envelope->version == protocol_version ? decode(envelope->payload)
                                                                     : std::nullopt;
    if (!message) {
        ++rejected_;
        return std::nullopt;
    }
    const Incarnation sender = envelope->sender;
    const auto known = links_.find(sender);
    const bool seen = known != links_.end() && envelope->counter <= known->second.counter;
    // Our own come back when a friend's local address is also ours.
    if (seen || sender == incarnation_ || self_ == 0 || departed_.contains(sender))
        return std::nullopt;
    const Echo echo{sender, message->sent, own_time(now)};
    if (!is_fresh(now, *message)) {
        answer_knock(now, from, echo);
        return std::nullopt;
    }
    if (message->leaving || message->unlinking) {
        hear_farewell(now, sender, *message);
        return std::nullopt;
    }

    Link& link = link_to(now, sender, message->sender);
    Neighbour& neighbour = link.neighbour;
    const bool slept = neighbour.clock.add(
        {epoch_ + message->echo->sent, message->echo->received, message->sent, now});
    const bool got_through = link.path.hear(now, from, message->hears_directly);
    learn(link, *message);
    neighbour.heard = now;
    link.echo = echo;
    link.counter = envelope->counter;
    link.unanswered_since.reset();
    if (got_through || message->wants_reply || neighbour.clock.samples() < tuning_.burst)
        link.due = now;
    return Arrival{&neighbour, neighbour.clock.to_local(message->sent), std::move(message->report),
                   slept};
}

void Overlay::write_off(WallTime time) {
    if (timed_out_at_ && *timed_out_at_ < time) timed_out_at_.reset();
}

bool Overlay::hears_nobody(WallTime now) const {
    if (links_.empty()) return is_stranded();
    return std::ranges::all_of(neighbours_, [&](const Neighbour* each) {
        return now - each->heard > 2 * tuning_.heartbeat;
    });
}

bool Overlay::is_fresh(WallTime now, const Message& message) const {
    return message.echo && message.echo->of == incarnation_ &&
           own_time(now) - message.echo->sent < tuning_.timeout &&
           message.echo->sent <= own_time(now);
}

/// It may be a recording, and its source forged. So it is neither believed nor remembered, and only
/// so many are answered.
void Overlay::answer_knock(WallTime now, const Route& from, const Echo& echo) {
    if (!answers_.admit(1, {.per_s = 200, .burst = 1s}, now)) return;
    pack(now, from, {.wants_reply = true, .hears_directly = from.relayed == 0, .echo = echo});
}

void Overlay::hear_farewell(WallTime now, Incarnation sender, const Message& message) {
    departed_[sender] = now;
    const auto link = links_.find(sender);
    if (link == links_.end()) return;
    if (message.leaving) announce(link->second.neighbour, "left");
    directory_.forget(message.sender);
    timed_out_at_.reset();
    unlink(link);
}

Overlay::Link& Overlay::link_to(WallTime now, Incarnation sender, PeerId id) {
    const auto [place, is_new] = links_.try_emplace(sender);
    Link& link = place->second;
    link.neighbour.id = id;
    if (is_new) {
        link.neighbour.incarnation = sender;
        link.due = link.sent = now;
        link.path.set_candidates(directory_.addresses_of(id));
        neighbours_.push_back(&link.neighbour);
    }
    return link;
}

void Overlay::learn(Link& link, const Message& message) {
    Neighbour& neighbour = link.neighbour;
    link.knows_our_name = message.knows_name;
    if (message.addresses) link.path.set_candidates(*message.addresses);
    if (message.report.condition) neighbour.condition = *message.report.condition;
    if (message.report.state) neighbour.state = message.report.state;
    if (!neighbour.key) neighbour.key = message.report.key;
    if (message.name && neighbour.name.empty()) {
        neighbour.name = printable(*message.name, max_name_bytes);
        if (trimmed(neighbour.name).empty())
            neighbour.name = fmt::format("viewer {}", neighbour.id);
        announce(neighbour, "is here");
    }
}

void Overlay::tell(PeerId id) {
    for (auto& [incarnation, link] : links_) {
        if (link.neighbour.id == id)
            link.due = std::min(link.due, link.sent + tuning_.least_spacing);
    }
}

void Overlay::tell_all() {
    for (auto& [incarnation, link] : links_)
        link.due = std::min(link.due, link.sent + tuning_.least_spacing);
}

void Overlay::insist(WallTime now, PeerId id) {
    for (auto& [incarnation, link] : links_) {
        if (link.neighbour.id != id || now < link.sent + reply_time(link.neighbour) ||
            now >= link.due)
            continue;
        link.due = now;
        link.wants_reply = true;
    }
}

void Overlay::sound_all(WallTime now) {
    for (auto& [incarnation, link] : links_) {
        link.due = now;
        link.wants_reply = true;
    }
}

std::optional<Datagram> Overlay::seal_bulk(WallTime now, Incarnation to, Bytes payload) {
    const auto link = links_.find(to);
    if (link == links_.end()) return std::nullopt;
    return Datagram{link->second.path.best_route(now, link->second.neighbour.id),
                    seal({incarnation_, ++counter_, std::move(payload)}, key_, to)};
}

std::optional<Envelope> Overlay::unseal_bulk(ByteView bytes) {
    auto envelope = unseal(bytes, key_, incarnation_);
    if (!envelope) ++rejected_;
    return envelope;
}

std::vector<Incarnation> Overlay::departed() const {
    std::vector<Incarnation> all;
    all.reserve(departed_.size());
    for (const auto& [incarnation, when] : departed_) all.push_back(incarnation);
    return all;
}

std::vector<Datagram> Overlay::poll_datagrams(WallTime now, const Reporter& report) {
    prune(now);
    if (hears_nobody(now)) recovered_at_ = now + tuning_.recovery;
    for (const Route& route : directory_.poll_knocks(now, neighbours_))
        pack(now, route, {.wants_reply = true});
    for (auto& [incarnation, link] : links_) {
        link.neighbour.direct = link.path.is_direct(now);
        if (now < link.due && !link.path.wants_probe(now)) continue;
        const int samples = link.neighbour.clock.samples();
        send(now, link,
             {.wants_reply = std::exchange(link.wants_reply, false) || samples < tuning_.burst,
              .report = report(link.neighbour)});
        link.due = now + (samples < tuning_.settling ? std::min<Duration>(tuning_.heartbeat, 125ms)
                                                     : tuning_.heartbeat);
    }
    return std::exchange(outbox_, {});
}

std::vector<Datagram> Overlay::farewells(WallTime now) {
    for (auto& [incarnation, link] : links_) send(now, link, {.leaving = true});
    return std::exchange(outbox_, {});
}

void Overlay::send(WallTime now, Link& link, Message message) {
    const bool overdue =
        link.unanswered_since && now - *link.unanswered_since >= reply_time(link.neighbour);
    message.echo = link.echo;
    message.hears_directly = link.path.hears_directly(now);
    message.knows_name = !link.neighbour.name.empty();
    if (!link.knows_our_name) message.name = name_;
    if (!link.path.is_direct(now) && !addresses_.empty()) message.addresses = addresses_;
    for (const Route& route : link.path.routes(now, link.neighbour.id, overdue))
        pack(now, route, message);
    link.sent = now;
    if (message.wants_reply && !link.unanswered_since) link.unanswered_since = now;
}

void Overlay::prune(WallTime now) {
    std::erase_if(departed_,
                  [&](const auto& entry) { return now - entry.second > tuning_.timeout; });
    for (auto next = links_.begin(); next != links_.end();) {
        const auto place = next++;
        Link& link = place->second;
        if (now - link.neighbour.heard > tuning_.timeout) {
            announce(link.neighbour, "no longer answers");
            directory_.seek(now, link.neighbour.id, link.path.address());
            timed_out_at_ = now;
            unlink(place);
        } else if (links_.size() > tuning_.most_neighbours &&
                   &link.neighbour == neighbours_.front()) {
            // A newcomer is never turned away. The oldest neighbour has others.
            directory_.overflow();
            send(now, link, {.unlinking = true});
            departed_[place->first] = now;
            unlink(place);
        }
    }
}

void Overlay::unlink(Links::iterator link) {
    std::erase(neighbours_, &link->second.neighbour);
    links_.erase(link);
}

/// In a crowd, neighbours change for reasons that concern nobody.
void Overlay::announce(const Neighbour& neighbour, std::string_view what) {
    if (!directory_.is_crowd() && !neighbour.name.empty())
        notices_.push_back(fmt::format("{} {}", neighbour.name, what));
}

void Overlay::pack(WallTime now, const Route& to, Message message) {
    message.sender = self_;
    message.sent = own_time(now);
    outbox_.push_back({to, seal({incarnation_, ++counter_, encode(message)}, key_)});
}

}  // namespace tutti::sync
