#pragma once

#include "sync/agreement/merge_forward.h"

namespace tutti::sync {

/// The sender's place in a round of the tree algorithm.
struct Wave {
    enum class Stage : std::uint8_t {
        gathering,  // from its children
        reported,   // to its parent
        done,       // it has the result
    };

    PeerId root = 0;
    PeerId parent = 0;  // 0 for the root
    Stage stage = Stage::gathering;
    bool has_yours = false;  // the receiver's summary
    std::uint16_t filter_bytes = 0;

    bool operator==(const Wave&) const = default;
};

/// One peer's own tally, as Aggregate lists them.
struct Entry {
    PeerId id = 0;
    Tally tally;

    bool operator==(const Entry&) const = default;
};

/// What one message says of a round. Each algorithm uses the parts that it needs.
struct RoundReport {
    std::optional<std::uint32_t> number;
    std::optional<Wave> wave;
    std::optional<Summary> summary;
    std::optional<std::vector<Entry>> entries;

    bool operator==(const RoundReport&) const = default;

    void for_each_tally(auto visit) {
        if (summary) visit(summary->tally);
        if (!entries) return;
        for (Entry& entry : *entries) visit(entry.tally);
    }
};

/// Round numbers wrap, so that no number is the last.
constexpr bool is_later(std::uint32_t round, std::uint32_t other) {
    return static_cast<std::int32_t>(round - other) > 0;
}

}  // namespace tutti::sync
