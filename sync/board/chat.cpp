#include "sync/board/chat.h"

#include "base/text.h"

namespace tutti::sync {
namespace {

constexpr std::size_t most_lines = 200;

auto place_of(const Remark& remark) {
    return std::pair(remark.stamp, remark.key);
}

}  // namespace

std::optional<Remark> Chat::add(Remark remark, Courier& courier) {
    remark.name = printable(remark.name, max_name_bytes);
    remark.text = printable(remark.text, max_chat_bytes);
    // A line that came through a peer of Tutti 0.1 is stamped by each who hears it. The
    // earliest stamp holds.
    const auto known = std::ranges::find(lines_, remark.key, &Remark::key);
    const bool is_new = known == lines_.end();
    if (!is_new && known->stamp <= remark.stamp) return std::nullopt;
    if (!is_new) {
        courier.withdraw(*known);
        lines_.erase(known);
    }
    if (lines_.size() == most_lines) {
        if (place_of(remark) < place_of(lines_.front())) return std::nullopt;
        courier.withdraw(lines_.front());
        lines_.pop_front();
    }
    lines_.insert(std::ranges::upper_bound(lines_, place_of(remark), {}, place_of), remark);
    courier.post(remark);
    return is_new ? std::optional(std::move(remark)) : std::nullopt;
}

}  // namespace tutti::sync
