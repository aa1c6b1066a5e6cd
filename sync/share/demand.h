#pragma once

#include "sync/share/store.h"

namespace tutti::sync::share {

/// What the player waits for, and what it will want after that.
struct Wish {
    struct Entry {
        std::string name;
        WallTime due;
    };

    /// A later wish of the same lane outdates this one. With none, the chunk may change, as a
    /// manifest does, so it comes from the host and is not kept.
    std::string lane;
    int tier = 0;
    std::vector<Entry> entries;  // never empty
};

/// The player's wishes, and their answers until it takes them.
class Demand {
public:
    using Ticket = std::uint64_t;
    struct Item {
        const Wish::Entry* entry;  // valid until the next change
        int tier = 0;
        bool is_shared = false;
        bool is_awaited = false;
        /// The store has no room for it yet. What is under way may finish, but nothing is to begin.
        bool must_wait = false;
    };

    Ticket add(Wish wish, const Store& store);
    /// Ends the ticket, if it has its answer.
    std::optional<Outcome> take(WallTime now, Ticket ticket);
    /// Playback has gone elsewhere, so what was to follow is not wanted either.
    void cancel(Ticket ticket);
    /// Returns whether the player was waiting for it.
    bool answer(const std::string& name, const Outcome& outcome);

    /// What is wanted and not in the store.
    std::vector<Item> missing(WallTime now, const Store& store);

private:
    struct Record {
        Wish wish;
        std::optional<Outcome> outcome;
        std::optional<WallTime> taken;
    };

    WallTime horizon(const Store& store) const;

    std::map<Ticket, Record> records_;
    std::map<std::string, std::size_t> usual_bytes_;  // of a chunk, by lane
    Ticket last_ = 0;
};

}  // namespace tutti::sync::share
