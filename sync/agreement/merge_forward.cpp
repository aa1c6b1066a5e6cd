// Merge and Forward (Rainer 2015, section 3.3.3) averages over a graph without a leader, and counts
// nobody twice. Each peer floods a partial mean with a Bloom filter of who is in it. Two disjoint
// summaries add up. Two that overlap cannot, as the shared part is unknown, so the larger replaces
// the smaller, and a peer that it lacks adds its own original value (not its running mean, as the
// printed algorithm has it).
//
// A filter is sent only if the ids from its lowest to its highest test positive exactly `count`
// times; otherwise it is rebuilt larger. So every receiver can list the members, and overlap is a
// question about members, not bits. Summaries of one size are ranked by their members. With that
// total order the best one spreads, grows at each peer outside it, and ends up holding everyone.

#include "sync/agreement/merge_forward.h"

#include <algorithm>
#include <iterator>

namespace tutti::sync {
namespace {

constexpr std::size_t growth_bits = 64;

std::vector<PeerId> positives(const Summary& summary) {
    std::vector<PeerId> ids;
    for (unsigned id = summary.lowest; id <= summary.highest; ++id) {
        if (summary.members.contains(static_cast<PeerId>(id)))
            ids.push_back(static_cast<PeerId>(id));
    }
    return ids;
}

}  // namespace

Summary& Summary::operator+=(const Summary& other) {
    if (count + other.count > std::numeric_limits<PeerId>::max()) return *this;
    tally = tally + other.tally;
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    count = static_cast<std::uint16_t>(count + other.count);
    members |= other.members;
    return *this;
}

MergeForward::MergeForward(PeerId self, Tally own, std::size_t filter_bits)
    : self_(self), own_(own) {
    adopt({self}, own, std::min(filter_bits, most_filter_bits));
}

bool MergeForward::merge(const Summary& received) {
    if (received.members == summary_.members && received.count == summary_.count &&
        received.lowest == summary_.lowest && received.highest == summary_.highest) {
        return false;
    }
    std::vector<PeerId> theirs = positives(received);
    if (theirs.empty() || theirs.size() != received.count) return false;
    const std::size_t bits = std::max(summary_.members.bits(), received.members.bits());

    std::vector<PeerId> both;
    std::ranges::set_union(members_, theirs, std::back_inserter(both));
    if (both.size() == members_.size() + theirs.size())
        return adopt(std::move(both), summary_.tally + received.tally, bits);

    Tally tally = received.tally;
    if (const auto place = std::ranges::lower_bound(theirs, self_);
        place == theirs.end() || *place != self_) {
        theirs.insert(place, self_);
        tally = tally + own_;
    }
    const bool better =
        theirs.size() != members_.size() ? theirs.size() > members_.size() : theirs < members_;
    return better && adopt(std::move(theirs), tally, bits);
}

bool MergeForward::includes(PeerId id) const {
    return std::ranges::binary_search(members_, id);
}

bool MergeForward::adopt(std::vector<PeerId> members, Tally tally, std::size_t filter_bits) {
    Summary summary{tally, members.front(), members.back(),
                    static_cast<std::uint16_t>(members.size())};
    for (; filter_bits <= most_filter_bits; filter_bits += growth_bits) {
        summary.members = BloomFilter::with_bits(filter_bits);
        for (const PeerId id : members) summary.members.insert(id);
        if (positives(summary).size() == members.size()) {
            members_ = std::move(members);
            summary_ = std::move(summary);
            return true;
        }
    }
    return false;
}

}  // namespace tutti::sync
