#pragma once

#include <deque>
#include <map>

#include "sync/share/chunk.h"

namespace tutti::sync::share {

/// The chunks that arrived last, kept for the player and for friends.
class Store {
public:
    explicit Store(std::size_t capacity) : capacity_(capacity) {}

    /// Returns the names of those that had to go.
    std::vector<std::string> add(const std::string& name, ChunkPtr chunk) {
        if (chunks_.contains(name)) return {};
        size_ += chunk->body.size();
        chunks_[name] = std::move(chunk);
        names_.push_back(name);
        std::vector<std::string> dropped;
        while ((size_ > capacity_ || names_.size() > most_chunks) && names_.size() > 1) {
            size_ -= chunks_.extract(names_.front()).mapped()->body.size();
            dropped.push_back(std::move(names_.front()));
            names_.pop_front();
        }
        return dropped;
    }

    /// Null if it is not here.
    ChunkPtr find(const std::string& name) const {
        const auto found = chunks_.find(name);
        return found != chunks_.end() ? found->second : nullptr;
    }
    const std::deque<std::string>& names() const { return names_; }
    std::size_t capacity() const { return capacity_; }

    static constexpr std::size_t most_chunks = 512;

private:
    std::size_t capacity_;
    std::size_t size_ = 0;
    std::map<std::string, ChunkPtr> chunks_;
    std::deque<std::string> names_;  // oldest first
};

}  // namespace tutti::sync::share
