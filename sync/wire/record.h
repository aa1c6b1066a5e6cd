#pragma once

#include <variant>

#include "sync/wire/message.h"

// What a room remembers beside its state. Every member comes to hold every record, in any order
// and any number of times; docs/protocol.md gives the bytes.

namespace tutti::sync {

/// These let any one record fit into a datagram.
inline constexpr std::size_t max_item_url_bytes = 700;
inline constexpr std::size_t max_item_title_bytes = 80;
inline constexpr std::size_t max_stewards = 16;

/// A hybrid logical clock: the room's age in milliseconds, or more if that is needed to come after
/// all that the author had seen.
using Stamp = std::uint64_t;

inline Stamp stamp_after(Stamp last, Stamp age) {
    return std::max({age, last, last + 1});  // which does not wrap
}

struct Remark {
    Stamp stamp = 0;
    std::uint64_t key = 0;  // tells it from all others
    std::string name;
    std::string text;

    bool operator==(const Remark&) const = default;
};

struct QueueItem {
    Stamp stamp = 0;
    ItemId id = 0;
    /// It has been played or taken out, for good.
    bool is_gone = false;
    std::string added_by;
    std::string title;
    std::string url;
    std::optional<Endorsement> endorsement;

    bool operator==(const QueueItem&) const = default;
};

/// The host's word on who may steer.
struct Charter {
    std::uint32_t serial = 0;
    Incarnation host = 0;
    bool is_restricted = false;
    std::vector<PublicKey> stewards;
    Endorsement endorsement;

    bool operator==(const Charter&) const = default;
};

using Record = std::variant<Remark, QueueItem, Charter>;

Bytes encode_record(Record record);
/// None if it is cut short, out of range or of an unknown type.
std::optional<Record> decode_record(ByteView bytes);

}  // namespace tutti::sync
