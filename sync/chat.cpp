#include "sync/chat.h"

#include <algorithm>

#include "base/text.h"

namespace tutti::sync {
namespace {

constexpr std::size_t most_lines = 200;

}  // namespace

const ChatLine* Chat::add(const ChatLine& line) {
    if (std::ranges::count(lines_, line.key, &ChatLine::key) > 0) return nullptr;
    if (lines_.size() == most_lines) {
        lines_.pop_front();
        ++forgotten_;
    }
    lines_.push_back(
        {line.key, printable(line.name, max_name_bytes), printable(line.text, max_chat_bytes)});
    return &lines_.back();
}

const ChatLine* Chat::hear(PeerId from, const Report& report) {
    const auto reader = readers_.try_emplace(from, forgotten_ + lines_.size()).first;
    const ChatLine* news = report.chat ? add(*report.chat) : nullptr;
    if (report.chat) reader->second.to_confirm = report.chat->key;
    const ChatLine* sent = pending(from);
    if (sent != nullptr &&
        (sent->key == report.chat_receipt || sent->key == reader->second.to_confirm))
        reader->second.next = std::max(reader->second.next, forgotten_) + 1;
    return news;
}

void Chat::fill(Report& report, PeerId to) const {
    if (const auto reader = readers_.find(to); reader != readers_.end())
        report.chat_receipt = reader->second.to_confirm;
    // Together they might not fit into a datagram.
    if (const ChatLine* line = pending(to); line != nullptr && !report.round.summary)
        report.chat = *line;
}

void Chat::follow(Neighbours neighbours) {
    constexpr std::size_t most_readers = 64;
    if (readers_.size() <= most_readers) return;
    std::erase_if(readers_, [neighbours](const auto& entry) {
        return std::ranges::count(neighbours, entry.first, &Neighbour::id) == 0;
    });
}

const ChatLine* Chat::pending(PeerId to) const {
    const auto reader = readers_.find(to);
    if (reader == readers_.end()) return nullptr;
    const std::uint64_t index = std::max(reader->second.next, forgotten_) - forgotten_;
    return index < lines_.size() ? &lines_[index] : nullptr;
}

}  // namespace tutti::sync
