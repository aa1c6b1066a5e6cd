#include "sync/agreement/bloom_filter.h"

namespace tutti::sync {
namespace {

constexpr unsigned hashes = 4;

}  // namespace

/// The finaliser of SplitMix64. Ids are small and dense, so they need thorough mixing.
std::size_t BloomFilter::bit_of(PeerId id, unsigned hash) const {
    std::uint64_t x = (std::uint64_t{id} * hashes + hash) * 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return (x ^ x >> 31) % bits();
}

void BloomFilter::insert(PeerId id) {
    for (unsigned hash = 0; hash < hashes; ++hash) {
        const std::size_t bit = bit_of(id, hash);
        bytes_[bit / 8] |= static_cast<std::uint8_t>(1U << bit % 8);
    }
}

BloomFilter& BloomFilter::operator|=(const BloomFilter& other) {
    for (std::size_t index = 0; index < bytes_.size(); ++index)
        bytes_[index] |= other.bytes_[index];
    return *this;
}

bool BloomFilter::contains(PeerId id) const {
    if (bytes_.empty()) return false;
    for (unsigned hash = 0; hash < hashes; ++hash) {
        const std::size_t bit = bit_of(id, hash);
        if ((bytes_[bit / 8] & 1U << bit % 8) == 0) return false;
    }
    return true;
}

}  // namespace tutti::sync
