#include "sync/board/queue.h"

namespace tutti::sync {
namespace {

/// Those that are gone are remembered for a long while, or a straggler would bring them back.
constexpr std::size_t most_items = 256;

auto place_of(const QueueItem& item) {
    return std::pair(item.stamp, item.id);
}

}  // namespace

bool Queue::is_news(const QueueItem& item) const {
    const QueueItem* known = find(item.id);
    return known == nullptr || (item.is_gone && !known->is_gone);
}

void Queue::add(const QueueItem& item, Courier& courier) {
    if (!is_news(item)) return;
    const auto forget = [&](auto place) {
        courier.withdraw(*place);
        items_.erase(place);
    };
    if (const auto known = std::ranges::find(items_, item.id, &QueueItem::id);
        known != items_.end())
        forget(known);
    items_.insert(std::ranges::upper_bound(items_, place_of(item), {}, place_of), item);
    courier.post(item);
    if (items_.size() <= most_items) return;
    const auto oldest_gone = std::ranges::find_if(items_, &QueueItem::is_gone);
    forget(oldest_gone != items_.end() ? oldest_gone : items_.end() - 1);
}

std::vector<QueueItem> Queue::take_all(Courier& courier) {
    for (const QueueItem& item : items_) courier.withdraw(item);
    return std::exchange(items_, {});
}

const QueueItem* Queue::find(ItemId id) const {
    const auto found = std::ranges::find(items_, id, &QueueItem::id);
    return found == items_.end() ? nullptr : &*found;
}

std::vector<const QueueItem*> Queue::waiting(ItemId current) const {
    std::vector<const QueueItem*> items;
    for (const QueueItem& item : items_) {
        if (!item.is_gone && item.id != current) items.push_back(&item);
    }
    return items;
}

}  // namespace tutti::sync
