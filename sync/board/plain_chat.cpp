#include "sync/board/plain_chat.h"

namespace tutti::sync {

void PlainChat::post(const ChatLine& line) {
    constexpr std::size_t most_owed = 200;
    for (auto& [incarnation, reader] : readers_) {
        if (reader.owed.size() == most_owed) reader.owed.pop_front();
        reader.owed.push_back(line);
    }
}

void PlainChat::hear(Incarnation from, const Report& report) {
    Reader& reader = readers_[from];
    if (report.chat) reader.to_confirm = report.chat->key;
    std::erase_if(reader.owed, [&](const ChatLine& line) {
        return line.key == report.chat_receipt || line.key == reader.to_confirm;
    });
}

void PlainChat::fill(Report& report, Incarnation to) const {
    const auto reader = readers_.find(to);
    if (reader == readers_.end()) return;
    report.chat_receipt = reader->second.to_confirm;
    // Together they might not fit into a datagram.
    if (owes(to) && !report.round.summary) report.chat = reader->second.owed.front();
}

void PlainChat::follow(Neighbours neighbours) {
    constexpr std::size_t most_readers = 64;
    if (readers_.size() <= most_readers) return;
    std::erase_if(readers_, [neighbours](const auto& entry) {
        return std::ranges::count(neighbours, entry.first, &Neighbour::incarnation) == 0;
    });
}

bool PlainChat::owes(Incarnation to) const {
    const auto reader = readers_.find(to);
    return reader != readers_.end() && !reader->second.owed.empty();
}

}  // namespace tutti::sync
