#pragma once

#include "sync/board/courier.h"

namespace tutti::sync {

/// The room's recent lines. They are ordered by stamp and then by key, so all who hold the same
/// lines show them alike, however they arrived.
class Chat {
public:
    /// Makes the line printable, cuts it to its bounds and posts it. Returns it if it is new.
    std::optional<Remark> add(Remark remark, Courier& courier);
    Stamp next_stamp(Stamp age) const {
        return stamp_after(lines_.empty() ? 0 : lines_.back().stamp, age);
    }
    /// Oldest first.
    const std::deque<Remark>& lines() const { return lines_; }

private:
    std::deque<Remark> lines_;
};

}  // namespace tutti::sync
