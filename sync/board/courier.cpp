#include "sync/board/courier.h"

namespace tutti::sync {
namespace {

/// With the envelope, the echo, a name and all addresses, that is the most that a relay takes.
constexpr std::size_t most_report_bytes = 1100;
constexpr std::size_t section_header_bytes = 3;
constexpr std::size_t record_header_bytes = 2;
/// Their receipts must leave room for records in the other direction.
constexpr std::size_t most_records = 24;

std::uint64_t tag_of(ByteView record) {
    const auto hash = hash_of(record);
    return ByteReader(hash).read<std::uint64_t>();
}

}  // namespace

void Courier::post(const Record& record) {
    Bytes bytes = encode_record(record);
    const Tag tag = tag_of(bytes);
    if (!records_.try_emplace(tag, std::move(bytes)).second) return;
    const bool is_charter = std::holds_alternative<Charter>(record);
    if (is_charter) charter_ = tag;
    const auto add_to = [&](std::deque<Tag>& tags) {
        tags.insert(is_charter ? tags.begin() : tags.end(), tag);
    };
    add_to(order_);
    for (auto& [incarnation, reader] : readers_) add_to(reader.owed);
}

void Courier::withdraw(const Record& record) {
    const Tag tag = tag_of(encode_record(record));
    records_.erase(tag);
    std::erase(order_, tag);
    for (auto& [incarnation, reader] : readers_) std::erase(reader.owed, tag);
}

void Courier::hear(Incarnation from, const Report& report) {
    const auto [place, is_new] = readers_.try_emplace(from);
    Reader& reader = place->second;
    if (is_new) reader.owed = order_;
    if (report.receipts) {
        for (const Tag tag : *report.receipts) std::erase(reader.owed, tag);
    }
    if (!report.records) return;
    reader.to_confirm.clear();
    for (const Bytes& record : *report.records) {
        const Tag tag = tag_of(record);
        if (reader.to_confirm.size() < most_records) reader.to_confirm.push_back(tag);
        std::erase(reader.owed, tag);
    }
}

void Courier::fill(Report& report, Incarnation to) {
    const auto place = readers_.find(to);
    if (place == readers_.end()) return;
    Reader& reader = place->second;
    if (reader.owed.empty() && reader.to_confirm.empty()) return;
    std::size_t size = encode(Message{.report = report}).size() + section_header_bytes;
    const auto reserve = [&size](std::size_t bytes) {
        if (size + bytes > most_report_bytes) return false;
        size += bytes;
        return true;
    };
    // Receipts are sent once. If they are lost, the records come again.
    if (!reader.to_confirm.empty() &&
        reserve(section_header_bytes + reader.to_confirm.size() * sizeof(Tag)))
        report.receipts = std::exchange(reader.to_confirm, {});

    std::vector<Bytes> batch;
    for (const Tag tag : reader.owed) {
        const Bytes& record = records_.at(tag);
        if (batch.size() == most_records) break;
        if (reserve(record_header_bytes + record.size())) {
            batch.push_back(record);
        } else if (tag == charter_ || !batch.empty()) {
            break;
        }
    }
    if (!batch.empty()) report.records = std::move(batch);
}

void Courier::follow(Neighbours neighbours) {
    std::erase_if(readers_, [neighbours](const auto& entry) {
        return std::ranges::count(neighbours, entry.first, &Neighbour::incarnation) == 0;
    });
}

bool Courier::owes(Incarnation to) const {
    const auto reader = readers_.find(to);
    return reader != readers_.end() && !reader->second.owed.empty();
}

bool Courier::owes_charter(Incarnation to) const {
    return owes(to) && readers_.at(to).owed.front() == charter_;
}

}  // namespace tutti::sync
