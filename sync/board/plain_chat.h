#pragma once

#include <deque>
#include <map>

#include "sync/overlay/neighbour.h"

namespace tutti::sync {

/// Chat with peers of Tutti 0.1, who know no records. They get one line at a time, until
/// they confirm it, and no history, which they would announce line by line.
class PlainChat {
public:
    void post(const ChatLine& line);
    /// Takes a message whose line has been posted, if it was news.
    void hear(Incarnation from, const Report& report);
    void fill(Report& report, Incarnation to) const;
    /// Call it regularly. One who comes back gets the lines that it missed.
    void follow(Neighbours neighbours);
    bool owes(Incarnation to) const;

private:
    struct Reader {
        std::deque<ChatLine> owed;
        std::optional<std::uint64_t> to_confirm;
    };

    std::map<Incarnation, Reader> readers_;
};

}  // namespace tutti::sync
