#pragma once

#include <vector>

#include "sync/agreement/bloom_filter.h"
#include "sync/agreement/tally.h"

namespace tutti::sync {

/// A partial result, as peers pass it on: a tally, and who is in it.
struct Summary {
    Tally tally;
    PeerId lowest = 0;
    PeerId highest = 0;
    std::uint16_t count = 0;
    BloomFilter members;

    bool operator==(const Summary&) const = default;
    /// The other must be of other peers, with a filter of the same size.
    Summary& operator+=(const Summary& other);
};

/// One peer's part in one round of Merge and Forward. All tallies refer to the same instant.
class MergeForward {
public:
    static constexpr std::size_t default_filter_bits = 512;
    /// What fits in a datagram beside the rest.
    static constexpr std::size_t most_filter_bits = 8192;

    MergeForward(PeerId self, Tally own, std::size_t filter_bits = default_filter_bits);

    /// Returns whether the summary changed, and so is to be forwarded.
    bool merge(const Summary& received);

    const Summary& summary() const { return summary_; }
    bool includes(PeerId id) const;

private:
    bool adopt(std::vector<PeerId> members, Tally tally, std::size_t filter_bits);

    PeerId self_;
    Tally own_;
    std::vector<PeerId> members_;  // sorted
    Summary summary_;
};

}  // namespace tutti::sync
