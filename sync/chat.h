#pragma once

#include <deque>
#include <map>

#include "sync/overlay/neighbour.h"

namespace tutti::sync {

/// The room's chat. Each peer hands every line on to its neighbours, one at a time, until they
/// confirm it.
class Chat {
public:
    /// The line is made printable and cut to its bounds. Returns it, unless it is known already.
    const ChatLine* add(const ChatLine& line);
    /// Takes the chat's part of a message. Returns its line if that is new.
    const ChatLine* hear(PeerId from, const Report& report);
    void fill(Report& report, PeerId to) const;
    /// Call it regularly. A new neighbour gets the lines from then on, and one who comes back gets
    /// those that it missed.
    void follow(Neighbours neighbours);
    bool has_pending(PeerId to) const { return pending(to) != nullptr; }

    /// The most recent ones, oldest first.
    const std::deque<ChatLine>& lines() const { return lines_; }

private:
    struct Reader {
        std::uint64_t next = 0;  // counts all lines that ever were here
        std::optional<std::uint64_t> to_confirm;
    };

    const ChatLine* pending(PeerId to) const;

    std::deque<ChatLine> lines_;
    std::uint64_t forgotten_ = 0;
    std::map<PeerId, Reader> readers_;
};

}  // namespace tutti::sync
