#pragma once

#include <deque>
#include <map>
#include <utility>

#include "sync/overlay/neighbour.h"
#include "sync/wire/record.h"

namespace tutti::sync {

/// Hands every posted record to every neighbour, a datagram's worth at a time, until it is
/// confirmed. With nothing outstanding it adds nothing to a message.
class Courier {
public:
    /// A charter goes ahead of all else, since it decides which items are believed.
    void post(const Record& record);
    void withdraw(const Record& record);

    /// Takes a message whose records have been posted, if they were news. A new neighbour is owed
    /// all that there is.
    void hear(Incarnation from, const Report& report);
    /// Adds what fits, so it must come last.
    void fill(Report& report, Incarnation to);
    /// Forgets those who are gone. One who comes back gets everything again.
    void follow(Neighbours neighbours);

    bool owes(Incarnation to) const;
    bool owes_charter(Incarnation to) const;

private:
    /// The start of a record's hash.
    using Tag = std::uint64_t;
    struct Reader {
        std::deque<Tag> owed;
        std::vector<Tag> to_confirm;
    };

    std::map<Tag, Bytes> records_;
    std::deque<Tag> order_;
    std::optional<Tag> charter_;
    std::map<Incarnation, Reader> readers_;
};

}  // namespace tutti::sync
