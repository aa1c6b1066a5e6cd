#pragma once

#include <optional>
#include <string>
#include <variant>

#include "base/time.h"
#include "sync/signing.h"
#include "sync/wire/envelope.h"

// What the members of a hosted room say to each other to pass the film on. These messages travel
// reliably and in order; docs/protocol.md gives the bytes.

namespace tutti::sync::share {

using Member = Incarnation;
/// Counts one member's requests.
using AskId = std::uint32_t;

inline constexpr std::size_t max_name_bytes = 2048;
inline constexpr std::size_t max_piece_bytes = 16 << 10;
inline constexpr std::uint32_t max_chunk_bytes = 256 << 20;

/// Who hosts what. Any member passes it on.
struct Offer {
    PublicKey key{};
    Member host = 0;
    std::string url;
    std::string title;
    Signature signature{};

    bool operator==(const Offer&) const = default;
};
/// Whether the sender has this chunk to give.
struct Holding {
    bool holds = true;
    std::string name;

    bool operator==(const Holding&) const = default;
};
struct Ask {
    AskId id = 0;
    /// Until the sender needs it. It travels in milliseconds.
    Duration lead{};
    /// The host is not to point to another member.
    bool insists = false;
    /// The sender will pass it on.
    bool passes_on = false;
    std::string name;

    bool operator==(const Ask&) const = default;
};
struct Cancel {
    AskId id = 0;

    bool operator==(const Cancel&) const = default;
};
/// Begins an answer. Pieces follow until they add up to `size`.
struct Head {
    AskId id = 0;
    std::uint32_t size = 0;
    std::uint64_t file_size = 0;
    Signature signature{};
    /// How long the host took to cut or encode it, in milliseconds; 0 from a friend.
    Duration made_in{};

    bool operator==(const Head&) const = default;
};
struct Piece {
    AskId id = 0;
    Bytes bytes;

    bool operator==(const Piece&) const = default;
};
struct Refusal {
    enum class Reason : std::uint8_t {
        busy,       // ask again, or ask another
        elsewhere,  // another member has it, or is about to
        missing,    // the film has no such file
        damaged,
        failed,  // the host can supply no more
    };
    AskId id = 0;
    Reason reason = Reason::busy;
    std::string text;

    bool operator==(const Refusal&) const = default;
};

using Message = std::variant<Offer, Holding, Ask, Cancel, Head, Piece, Refusal>;

struct Letter {
    Member to = 0;
    Message message;
};

Bytes encode(Message message);
/// None if it is cut short, out of range or of an unknown type.
std::optional<Message> decode(ByteView bytes);

}  // namespace tutti::sync::share
