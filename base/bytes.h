#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace tutti {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

inline std::string_view as_text(ByteView bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline ByteView as_bytes(std::string_view text) {
    return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

/// Reads big-endian fields. Past the end it yields zeros and turns bad, so that a parser checks
/// once, when it is done.
class ByteReader {
public:
    explicit ByteReader(ByteView bytes) : rest_(bytes) {}

    ByteView take(std::size_t count) {
        if (count > rest_.size()) {
            good_ = false;
            rest_ = {};
            return {};
        }
        const ByteView taken = rest_.first(count);
        rest_ = rest_.subspan(count);
        return taken;
    }

    template <typename Integer>
    Integer read(std::size_t width = sizeof(Integer)) {
        std::uint64_t value = 0;
        for (const std::uint8_t byte : take(width)) value = value << 8 | byte;
        return static_cast<Integer>(value);
    }

    ByteView rest() const { return rest_; }
    bool good() const { return good_; }

private:
    ByteView rest_;
    bool good_ = true;
};

template <typename Integer>
void append_big_endian(Bytes& bytes, Integer value) {
    for (std::size_t byte = sizeof value; byte-- > 0;) {
        bytes.push_back(static_cast<std::uint8_t>(static_cast<std::uint64_t>(value) >> (8 * byte)));
    }
}

}  // namespace tutti
