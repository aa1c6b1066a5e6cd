#pragma once

#include <map>
#include <memory>
#include <random>

#include "sync/overlay/neighbour.h"
#include "sync/overlay/route.h"

namespace tutti::sync {

struct Contact {
    PeerId id = 0;
    std::vector<Address> addresses;
};
/// By rising id. A simulated crowd shares one list.
using Contacts = std::shared_ptr<const std::vector<Contact>>;

/// Whom to knock at. In a small room that is everyone. In a crowd it is a few at random, which
/// makes a graph that stays connected and has short paths.
class Directory {
public:
    /// A room with more others than `most_neighbours` is a crowd.
    Directory(std::size_t most_neighbours, std::uint64_t seed)
        : most_(most_neighbours), random_(static_cast<std::uint32_t>(seed)) {}

    /// Takes the session object's list.
    void list(WallTime now, PeerId self, Contacts contacts);
    /// A neighbour has fallen silent. It is sought even if the server is gone or has forgotten it.
    void seek(WallTime now, PeerId id, const std::optional<Address>& address);
    void forget(PeerId id) { doors_.erase(id); }
    /// More have come than the list tells.
    void overflow() { is_crowd_ = true; }

    std::vector<Route> poll_knocks(WallTime now, Neighbours neighbours);

    bool is_crowd() const { return is_crowd_; }
    bool is_knocking() const { return !doors_.empty(); }
    /// Those who have never answered, and have had `patience` to.
    std::vector<PeerId> unreached(WallTime now, Duration patience) const;
    std::vector<Address> addresses_of(PeerId id) const;
    /// With us.
    std::size_t members() const { return contacts_ ? contacts_->size() : 0; }
    /// How many are listed before us.
    std::size_t rank() const { return rank_; }

private:
    struct Door {
        std::vector<Address> addresses;
        WallTime opened;
        WallTime due;
        bool was_neighbour = false;
    };

    void sample_crowd(WallTime now, Neighbours neighbours);

    std::size_t most_;
    std::minstd_rand random_;
    PeerId self_ = 0;
    std::size_t rank_ = 0;
    Contacts contacts_;
    bool is_crowd_ = false;
    std::map<PeerId, Door> doors_;
    WallTime explored_;
};

}  // namespace tutti::sync
