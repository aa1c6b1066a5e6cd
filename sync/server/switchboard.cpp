#include "sync/server/switchboard.h"

#include <sodium.h>

namespace tutti::sync {
namespace {

using Reason = relay::Refused::Reason;

constexpr Duration bandwidth_burst = 2s;

/// With the headers of IPv6, UDP and the relay, so that tiny packets are not nearly free.
double kbit_of(const relay::Data& data) {
    constexpr std::size_t header_bytes = 52;
    return static_cast<double>(data.payload.size() + header_bytes) * 8 / 1000;
}

bool same(const relay::Cookie& one, const relay::Cookie& other) {
    return sodium_memcmp(one.data(), other.data(), one.size()) == 0;
}

}  // namespace

Switchboard::Actions Switchboard::handle_packet(const Link& link, const relay::Packet& packet,
                                                WallTime now) {
    const auto* bind = std::get_if<relay::Bind>(&packet);
    const auto* data = std::get_if<relay::Data>(&packet);
    if (!bind && !data) {
        // Answering an answer would let one forged packet set two servers talking for ever.
        ++metrics_.datagrams_malformed;
        return {};
    }
    if (!limits_.enabled) return answer_unproved(link, relay::Refused{Reason::disabled}, now);
    return bind ? handle_bind(link, *bind, now) : handle_data(link, *data, now);
}

Switchboard::Actions Switchboard::handle_bind(const Link& link, const relay::Bind& bind,
                                              WallTime now) {
    if (link.tunnel == 0) {
        const relay::Cookie current = cookie_for(link.remote, now);
        if (!same(bind.cookie, current) &&
            !same(bind.cookie, cookie_for(link.remote, now - limits_.cookie_slot)))
            return answer_unproved(link, relay::Challenge{current}, now);
    }
    if (proved_.of(link.remote.host).admit(1, {limits_.answers_per_s}, now))
        return {LookUp{link, bind.token}};
    ++metrics_.datagrams_limited;
    return {};
}

Switchboard::Actions Switchboard::handle_lookup(const LookUp& lookup,
                                                const std::optional<Seat>& seat, WallTime now) {
    const Link& link = lookup.link;
    Actions actions;
    if (const auto held = seats_.find(link); held != seats_.end() && held->second != seat)
        actions.emplace_back(unbind(held->second));
    if (!seat) {
        actions.emplace_back(Send{link, relay::encode(relay::Refused{Reason::unknown_peer})});
        return actions;
    }

    const auto [place, is_new] = bindings_.try_emplace(*seat);
    Binding& binding = place->second;
    if (is_new) {
        ++metrics_.bindings;
        actions.emplace_back(Claim{*seat});
    } else {
        seats_.erase(binding.link);
    }
    binding = {link, lookup.token, now + limits_.binding_life, binding.sent};
    seats_[link] = *seat;
    actions.emplace_back(Send{link, relay::encode(relay::Bound{})});
    return actions;
}

Switchboard::Actions Switchboard::handle_failed_lookup(const LookUp& lookup, WallTime now) {
    const auto seat = seat_of(lookup);
    return seat ? handle_lookup(lookup, seat, now) : Actions{};
}

Switchboard::Actions Switchboard::handle_data(const Link& link, const relay::Data& data,
                                              WallTime now) {
    const auto seat = seats_.find(link);
    Binding* sender = seat != seats_.end() ? binding_of(seat->second, now) : nullptr;
    if (!sender) return answer_unproved(link, relay::Refused{Reason::unbound}, now);

    const double kbit = kbit_of(data);
    if (!sender->sent.admit(kbit, {limits_.peer_kbit_per_s, bandwidth_burst}, now) ||
        !total_.admit(kbit, {limits_.total_kbit_per_s, bandwidth_burst}, now)) {
        ++metrics_.relay_limited;
        return {};
    }
    ++metrics_.relay_packets;
    metrics_.relay_bytes += std::ssize(data.payload);
    const Seat to{seat->second.key, data.peer};
    const relay::Data passed{seat->second.id, data.payload};
    if (const Binding* receiver = binding_of(to, now))
        return {Send{receiver->link, relay::encode(passed)}};
    return {Forward{to, passed}};
}

Switchboard::Actions Switchboard::handle_forwarded(const Seat& to, const relay::Data& data,
                                                   WallTime now) {
    const Binding* receiver = binding_of(to, now);
    if (!receiver) return {};
    if (total_.admit(kbit_of(data), {limits_.total_kbit_per_s, bandwidth_burst}, now))
        return {Send{receiver->link, relay::encode(data)}};
    ++metrics_.relay_limited;
    return {};
}

Switchboard::Actions Switchboard::handle_claim(const Seat& seat) {
    if (!bindings_.contains(seat)) return {};
    return {unbind(seat)};
}

Switchboard::Actions Switchboard::sweep(WallTime now) {
    Actions actions;
    for (auto next = bindings_.begin(); next != bindings_.end();) {
        const auto& [seat, binding] = *next++;
        if (binding.lapses <= now) actions.emplace_back(unbind(seat));
    }
    return actions;
}

Switchboard::Actions Switchboard::answer_unproved(const Link& link, const relay::Packet& answer,
                                                  WallTime now) {
    if (unproved_.of(link.remote.host).admit(1, {limits_.answers_per_s}, now))
        return {Send{link, relay::encode(answer)}};
    ++metrics_.datagrams_limited;
    return {};
}

relay::Cookie Switchboard::cookie_for(const Address& source, WallTime time) const {
    Bytes input = ip_bytes(source.host);
    append_big_endian(input, source.port);
    append_big_endian(input, time.time_since_epoch() / limits_.cookie_slot);
    relay::Cookie cookie{};
    crypto_generichash(cookie.data(), cookie.size(), input.data(), input.size(), secret_.data(),
                       secret_.size());
    return cookie;
}

Switchboard::Binding* Switchboard::binding_of(const Seat& seat, WallTime now) {
    const auto found = bindings_.find(seat);
    return found != bindings_.end() && now < found->second.lapses ? &found->second : nullptr;
}

std::optional<Seat> Switchboard::seat_of(const LookUp& lookup) const {
    const auto held = seats_.find(lookup.link);
    if (held == seats_.end() || bindings_.at(held->second).token != lookup.token)
        return std::nullopt;
    return held->second;
}

Switchboard::Release Switchboard::unbind(Seat seat) {
    seats_.erase(bindings_.at(seat).link);
    bindings_.erase(seat);
    --metrics_.bindings;
    return {std::move(seat)};
}

}  // namespace tutti::sync
