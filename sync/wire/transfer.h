#pragma once

#include <array>
#include <optional>
#include <string>
#include <variant>

#include "base/bytes.h"

// Each structure on the wire has one `transfer` function, which is given a Writer or a Reader, so
// that the two directions cannot disagree.

namespace tutti::sync {

class Writer {
public:
    template <typename Integer>
    void integer(Integer& value) {
        append_big_endian(bytes, value);
    }

    template <typename Sequence>
    void rest(Sequence& sequence) {
        bytes.insert(bytes.end(), sequence.begin(), sequence.end());
    }

    /// After one byte of length.
    template <typename Sequence>
    void counted(Sequence& sequence) {
        bytes.push_back(static_cast<std::uint8_t>(sequence.size()));
        rest(sequence);
    }

    /// After two bytes of length.
    template <typename Sequence>
    void text(Sequence& text) {
        append_big_endian(bytes, static_cast<std::uint16_t>(text.size()));
        rest(text);
    }

    /// Up to the end.
    template <typename Item>
    void each(std::vector<Item>& items, auto transfer_one) {
        for (Item& item : items) transfer_one(item);
    }

    /// Whether the last field, which may be absent, is there to be transferred.
    template <typename Field>
    static bool trails(const std::optional<Field>& field) {
        return field.has_value();
    }

    void require(bool) {}

    Bytes bytes;
};

class Reader {
public:
    explicit Reader(ByteView bytes) : input(bytes) {}

    template <typename Integer>
    void integer(Integer& value) {
        value = input.read<Integer>();
    }

    template <typename Sequence>
    void rest(Sequence& sequence) {
        const ByteView all = input.take(input.rest().size());
        sequence.assign(all.begin(), all.end());
    }

    template <typename Sequence>
    void counted(Sequence& sequence) {
        const ByteView part = input.take(input.read<std::uint8_t>());
        sequence.assign(part.begin(), part.end());
    }

    template <typename Sequence>
    void text(Sequence& text) {
        const ByteView part = input.take(input.read<std::uint16_t>());
        text.assign(part.begin(), part.end());
    }

    template <typename Item>
    void each(std::vector<Item>& items, auto transfer_one) {
        while (!input.rest().empty()) transfer_one(items.emplace_back());
    }

    template <typename Field>
    bool trails(std::optional<Field>& field) const {
        if (!input.rest().empty()) field.emplace();
        return field.has_value();
    }

    void require(bool condition) { valid_ = valid_ && condition; }
    bool good() const { return valid_ && input.good(); }

    ByteReader input;

private:
    bool valid_ = true;
};

/// One byte, with the first flag in its lowest bit.
void transfer_flags(auto& wire, std::initializer_list<bool*> flags) {
    std::uint8_t byte = 0;
    for (unsigned bit = 0; const bool* flag : flags)
        byte |= static_cast<std::uint8_t>((*flag ? 1U : 0U) << bit++);
    wire.integer(byte);
    for (unsigned bit = 0; bool* flag : flags) *flag = (byte >> bit++ & 1) != 0;
}

template <std::size_t size>
void transfer(auto& wire, std::array<std::uint8_t, size>& bytes) {
    for (std::uint8_t& byte : bytes) wire.integer(byte);
}

/// The alternative of this type number, which counts from 1.
template <typename Variant, std::size_t index = 0>
std::optional<Variant> blank_of_type(std::size_t type) {
    if constexpr (index < std::variant_size_v<Variant>) {
        return type == index + 1 ? Variant(std::in_place_index<index>)
                                 : blank_of_type<Variant, index + 1>(type);
    }
    return std::nullopt;
}

}  // namespace tutti::sync
