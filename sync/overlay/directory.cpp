#include "sync/overlay/directory.h"

#include <algorithm>

namespace tutti::sync {
namespace {

/// Knocks slow down with their age, between these pauses.
constexpr Duration least_pause = 100ms;
constexpr Duration most_pause = 3s;
/// An address that is only listed may be anybody's, and is soon left all but alone.
constexpr Duration trust_in_the_list = 10s;
constexpr Duration strangers_pause = 30s;
constexpr Duration longest_search = 1h;

constexpr Duration crowd_patience = 1500ms;
/// A new neighbour now and then rejoins a crowd that was split.
constexpr Duration exploring_period = 30s;

bool is_among(Neighbours neighbours, PeerId id) {
    return std::ranges::count(neighbours, id, &Neighbour::id) > 0;
}

}  // namespace

void Directory::list(WallTime now, PeerId self, Contacts contacts) {
    if (!contacts_) explored_ = now;
    self_ = self;
    contacts_ = std::move(contacts);
    rank_ = static_cast<std::size_t>(std::ranges::lower_bound(*contacts_, self, {}, &Contact::id) -
                                     contacts_->begin());
    is_crowd_ = contacts_->size() > most_ + 1;
    std::erase_if(doors_, [this](const auto& entry) {
        return !entry.second.was_neighbour && addresses_of(entry.first).empty();
    });
    if (is_crowd_) return;
    for (const auto& [id, addresses] : *contacts_) {
        const auto door = doors_.find(id);
        const bool is_news =
            door == doors_.end() || !std::ranges::all_of(addresses, [&](const Address& address) {
                return std::ranges::count(door->second.addresses, address) > 0;
            });
        if (id != self && is_news) doors_[id] = {addresses, now, now};
    }
}

void Directory::seek(WallTime now, PeerId id, const std::optional<Address>& address) {
    Door door{addresses_of(id), now, now, true};
    if (address && std::ranges::count(door.addresses, *address) == 0)
        door.addresses.push_back(*address);
    doors_[id] = std::move(door);
}

std::vector<Route> Directory::poll_knocks(WallTime now, Neighbours neighbours) {
    std::erase_if(doors_, [&](const auto& entry) {
        const auto& [id, door] = entry;
        return is_among(neighbours, id) ||
               now - door.opened > (is_crowd_ ? crowd_patience : longest_search);
    });
    if (is_crowd_) sample_crowd(now, neighbours);
    std::vector<Route> routes;
    for (auto& [id, door] : doors_) {
        if (now < door.due) continue;
        routes.push_back({.relayed = id});
        for (const Address& address : door.addresses) routes.push_back({address});
        const Duration age = now - door.opened;
        door.due = now + (!door.was_neighbour && age > trust_in_the_list
                              ? strangers_pause
                              : std::clamp(age / 4, least_pause, most_pause));
    }
    return routes;
}

/// Each peer seeks half of what it may have, and others who seek it bring the rest.
void Directory::sample_crowd(WallTime now, Neighbours neighbours) {
    std::size_t wanted = most_ / 2 - std::min(most_ / 2, neighbours.size());
    if (now - explored_ >= exploring_period) {
        explored_ = now;
        ++wanted;
    }
    for (std::size_t tries = wanted; tries > 0 && doors_.size() < wanted && members() > 0;
         --tries) {
        const Contact& contact = (*contacts_)[random_() % members()];
        if (contact.id != self_ && !is_among(neighbours, contact.id))
            doors_.try_emplace(contact.id, contact.addresses, now, now);
    }
}

std::vector<PeerId> Directory::unreached(WallTime now, Duration patience) const {
    std::vector<PeerId> ids;
    for (const auto& [id, door] : doors_) {
        if (!door.was_neighbour && now - door.opened >= patience) ids.push_back(id);
    }
    return ids;
}

std::vector<Address> Directory::addresses_of(PeerId id) const {
    if (!contacts_) return {};
    const auto contact = std::ranges::lower_bound(*contacts_, id, {}, &Contact::id);
    return contact != contacts_->end() && contact->id == id ? contact->addresses
                                                            : std::vector<Address>{};
}

}  // namespace tutti::sync
