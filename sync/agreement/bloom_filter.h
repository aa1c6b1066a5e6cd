#pragma once

#include "base/bytes.h"
#include "sync/address.h"

namespace tutti::sync {

/// A set of peer ids. Its hash functions and its bit order are part of the wire format.
class BloomFilter {
public:
    BloomFilter() = default;
    explicit BloomFilter(Bytes bytes) : bytes_(std::move(bytes)) {}
    static BloomFilter with_bits(std::size_t bits) { return BloomFilter(Bytes((bits + 7) / 8)); }

    void insert(PeerId id);
    /// Both must have the same size.
    BloomFilter& operator|=(const BloomFilter& other);
    /// May be true of an id that was never inserted.
    bool contains(PeerId id) const;

    std::size_t bits() const { return 8 * bytes_.size(); }
    const Bytes& bytes() const { return bytes_; }

    bool operator==(const BloomFilter&) const = default;

private:
    std::size_t bit_of(PeerId id, unsigned hash) const;

    Bytes bytes_;
};

}  // namespace tutti::sync
