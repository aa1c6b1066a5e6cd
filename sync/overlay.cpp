#include "sync/overlay.h"

#include <algorithm>

#include <fmt/core.h>

#include "base/text.h"

namespace tutti::sync {

Overlay::Overlay(RoomKey key, Incarnation incarnation, WallTime now, OverlayTiming timing)
    : key_(std::move(key)), incarnation_(incarnation), epoch_(now), timing_(timing) {}

void Overlay::introduce(WallTime now, PeerId self, const std::vector<Contact>& contacts) {
    self_ = self;
    std::map<PeerId, Door> doors;
    for (const auto& [id, address] : contacts) {
        if (id == self) continue;
        const auto known = doors_.find(id);
        const bool same = known != doors_.end() && known->second.address == address;
        doors[id] = same ? known->second : Door{address, now, timing_.first_knock};
    }
    doors_ = std::move(doors);
}

std::optional<Overlay::Arrival> Overlay::handle_datagram(WallTime now, const Address& from,
                                                         ByteView bytes) {
    const auto envelope = unseal(bytes, key_);
    auto message = envelope ? decode(envelope->payload) : std::nullopt;
    if (!message || envelope->sender == incarnation_) {
        ++rejected_;
        return std::nullopt;
    }
    const auto known = links_.find(envelope->sender);
    const bool seen = known != links_.end() && envelope->counter <= known->second.counter;
    if (seen || self_ == 0 || departed_.contains(envelope->sender)) return std::nullopt;
    if (!is_fresh(now, *message)) {
        // It may be a recording, so it is answered but neither believed nor remembered.
        knocks_to_answer_.emplace_back(from, Echo{envelope->sender, message->sent, own_time(now)});
        return std::nullopt;
    }
    if (message->leaving) {
        departed_[envelope->sender] = now;
        if (known == links_.end()) return std::nullopt;
        notices_.push_back(fmt::format("{} left", known->second.neighbour.name));
        doors_.erase(known->second.neighbour.id);
        links_.erase(known);
        return std::nullopt;
    }
    Link& link = links_[envelope->sender];
    update(link, now, from, *envelope, *message);
    return Arrival{&link.neighbour, message->sent, std::move(message->report)};
}

bool Overlay::is_fresh(WallTime now, const Message& message) const {
    return message.echo && message.echo->of == incarnation_ &&
           own_time(now) - message.echo->sent < timing_.timeout;
}

void Overlay::update(Link& link, WallTime now, const Address& from, const Envelope& envelope,
                     const Message& message) {
    Neighbour& neighbour = link.neighbour;
    const bool is_new = neighbour.clock.samples() == 0;
    neighbour.id = message.sender;
    neighbour.address = from;
    neighbour.clock.add({epoch_ + message.echo->sent, message.echo->received, message.sent, now});
    if (message.report.latency_ms) neighbour.latency = *message.report.latency_ms * 1ms;
    if (message.report.name) {
        const bool was_nameless = neighbour.name.empty();
        neighbour.name = printable(*message.report.name, max_name_bytes);
        if (neighbour.name.empty()) neighbour.name = fmt::format("viewer {}", neighbour.id);
        if (was_nameless) notices_.push_back(fmt::format("{} is here", neighbour.name));
    }
    link.echo = {envelope.sender, message.sent, own_time(now)};
    link.counter = envelope.counter;
    link.heard = now;
    if (is_new || message.wants_reply || neighbour.clock.samples() < timing_.burst) link.due = now;
    doors_[neighbour.id] = {from, now, timing_.first_knock};
}

void Overlay::hurry() {
    for (auto& [incarnation, link] : links_)
        link.due = std::min(link.due, link.sent + timing_.least_spacing);
}

std::vector<Datagram> Overlay::poll_datagrams(WallTime now, const std::function<Report()>& report) {
    expire(now);
    std::vector<Datagram> datagrams;
    for (const auto& [address, echo] : std::exchange(knocks_to_answer_, {})) {
        datagrams.push_back(pack(now, address, {.wants_reply = true, .echo = echo}));
    }
    for (auto& [id, door] : doors_) {
        if (now < door.due || is_linked(door.address)) continue;
        datagrams.push_back(pack(now, door.address, {.wants_reply = true}));
        door.due = now + door.pause;
        door.pause = std::min(2 * door.pause, timing_.last_knock);
    }
    std::optional<Report> content;
    for (auto& [incarnation, link] : links_) {
        if (now < link.due) continue;
        if (!content) content = report();
        const bool in_burst = link.neighbour.clock.samples() < timing_.burst;
        datagrams.push_back(pack(now, link.neighbour.address,
                                 {.wants_reply = in_burst, .echo = link.echo, .report = *content}));
        link.sent = now;
        link.due = now + timing_.heartbeat;
    }
    return datagrams;
}

std::vector<Datagram> Overlay::farewells(WallTime now) {
    std::vector<Datagram> datagrams;
    datagrams.reserve(links_.size());
    for (const auto& [incarnation, link] : links_) {
        datagrams.push_back(
            pack(now, link.neighbour.address, {.leaving = true, .echo = link.echo}));
    }
    return datagrams;
}

void Overlay::expire(WallTime now) {
    std::erase_if(departed_,
                  [&](const auto& entry) { return now - entry.second > timing_.timeout; });
    std::erase_if(links_, [&](const auto& entry) {
        const Link& link = entry.second;
        if (now - link.heard <= timing_.timeout) return false;
        if (!link.neighbour.name.empty())
            notices_.push_back(fmt::format("{} no longer answers", link.neighbour.name));
        return true;
    });
}

Datagram Overlay::pack(WallTime now, const Address& to, Message message) {
    message.sender = self_;
    message.sent = own_time(now);
    return {to, seal({incarnation_, ++counter_, encode(message)}, key_)};
}

std::vector<const Neighbour*> Overlay::neighbours() const {
    std::vector<const Neighbour*> all;
    all.reserve(links_.size());
    for (const auto& [incarnation, link] : links_) all.push_back(&link.neighbour);
    return all;
}

bool Overlay::is_linked(const Address& address) const {
    return std::ranges::any_of(
        links_, [&](const auto& entry) { return entry.second.neighbour.address == address; });
}

bool Overlay::is_knocking() const {
    return !std::ranges::all_of(
        doors_, [this](const auto& entry) { return is_linked(entry.second.address); });
}

}  // namespace tutti::sync
