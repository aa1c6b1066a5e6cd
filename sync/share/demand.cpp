#include "sync/share/demand.h"

#include <algorithm>
#include <utility>

namespace tutti::sync::share {
namespace {

/// A lane that the player does not come back to belongs to a track that it no longer plays.
constexpr Duration lane_life = 10s;

}  // namespace

Demand::Ticket Demand::add(Wish wish, const Store& store) {
    std::erase_if(records_, [&](const auto& each) {
        return each.second.taken && each.second.wish.lane == wish.lane;
    });
    Record& record = records_[++last_] = {std::move(wish)};
    if (ChunkPtr chunk = store.find(record.wish.entries.front().name))
        record.outcome = std::move(chunk);
    return last_;
}

std::optional<Outcome> Demand::take(WallTime now, Ticket ticket) {
    Record& record = records_.at(ticket);
    if (!record.outcome) return std::nullopt;
    record.taken = now;
    record.wish.entries.erase(record.wish.entries.begin());
    return std::exchange(record.outcome, std::nullopt);
}

void Demand::cancel(Ticket ticket) {
    records_.erase(ticket);
}

bool Demand::answer(const std::string& name, const Outcome& outcome) {
    bool was_awaited = false;
    for (auto& [ticket, record] : records_) {
        auto& entries = record.wish.entries;
        const auto entry = std::ranges::find(entries, name, &Wish::Entry::name);
        if (entry == entries.end()) continue;
        if (const auto* chunk = std::get_if<ChunkPtr>(&outcome)) {
            const std::size_t size = (*chunk)->body.size();
            std::size_t& usual = usual_bytes_.try_emplace(record.wish.lane, size).first->second;
            usual = (3 * usual + size) / 4;
        }
        if (entry == entries.begin() && !record.taken) {
            record.outcome = outcome;
            was_awaited = true;
        } else if (std::holds_alternative<Refusal>(outcome)) {
            entries.erase(entry, entries.end());  // until the player itself gets there
        }
    }
    return was_awaited;
}

std::vector<Demand::Item> Demand::missing(WallTime now, const Store& store) {
    std::erase_if(records_, [now](const auto& each) {
        return each.second.taken && now - *each.second.taken > lane_life;
    });
    const WallTime latest = horizon(store);
    std::vector<Item> items;
    for (const auto& [ticket, record] : records_) {
        const Wish& wish = record.wish;
        for (const Wish::Entry& entry : wish.entries) {
            const bool is_first = !record.taken && &entry == &wish.entries.front();
            if (store.find(entry.name) || (is_first && record.outcome)) continue;
            items.push_back(
                {&entry, wish.tier, !wish.lane.empty(), is_first, !is_first && entry.due > latest});
        }
    }
    return items;
}

/// What is due up to then fills half of the store. More would push out what has not been played.
WallTime Demand::horizon(const Store& store) const {
    std::vector<std::pair<WallTime, std::size_t>> claims;
    for (const auto& [ticket, record] : records_) {
        const auto usual = usual_bytes_.find(record.wish.lane);
        if (usual == usual_bytes_.end()) continue;
        for (const Wish::Entry& entry : record.wish.entries) {
            const ChunkPtr chunk = store.find(entry.name);
            claims.emplace_back(entry.due, chunk ? chunk->body.size() : usual->second);
        }
    }
    std::ranges::sort(claims);
    std::size_t bytes = 0;
    for (const auto& [due, size] : claims) {
        bytes += size;
        if (bytes >= store.capacity() / 2) return due;
    }
    return WallTime::max();
}

}  // namespace tutti::sync::share
