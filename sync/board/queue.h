#pragma once

#include "sync/board/courier.h"

namespace tutti::sync {

/// The films to come. Items are only ever added, or marked as gone, so changes made at once all
/// count. Which one is playing is not kept here but in the room's state.
class Queue {
public:
    static constexpr std::size_t most_waiting = 100;

    /// Whether add() would change anything.
    bool is_news(const QueueItem& item) const;
    void add(const QueueItem& item, Courier& courier);
    /// Empties it, and returns what it held.
    std::vector<QueueItem> take_all(Courier& courier);

    Stamp next_stamp(Stamp age) const {
        return stamp_after(items_.empty() ? 0 : items_.back().stamp, age);
    }
    /// Null if there is none.
    const QueueItem* find(ItemId id) const;
    /// In the order in which they will play.
    std::vector<const QueueItem*> waiting(ItemId current) const;

private:
    std::vector<QueueItem> items_;  // by stamp, then id
};

}  // namespace tutti::sync
