#pragma once

#include <optional>
#include <string>

#include "sync/agreement/round_report.h"
#include "sync/overlay/clock_estimate.h"
#include "sync/room_state.h"
#include "sync/wire/envelope.h"

// What peers say to each other; docs/protocol.md gives the bytes. Every message has all that its
// receiver is not known to have, so any one of them makes up for all that were lost before it.

namespace tutti::sync {

inline constexpr std::size_t max_name_bytes = 64;
inline constexpr std::size_t max_chat_bytes = 500;
inline constexpr std::size_t max_addresses = 8;

/// The last message that the sender got from the receiver. It completes a round trip for the clock
/// estimate, and proves that this message is no recording.
struct Echo {
    Incarnation of = 0;
    PeerTime sent{};      // on the receiver's clock
    PeerTime received{};  // on the sender's

    bool operator==(const Echo&) const = default;
};

/// A RoomState, on the sender's clock.
struct StateReport {
    Incarnation founder = 0;
    PeerTime founded{};
    Revision revision;
    Film film;
    bool paused = false;
    double speed = 1;  // travels in thousandths
    PeerTime at{};
    MediaTime position;
    Duration shortfall{};
    bool waits = false;
    bool holding = false;

    bool operator==(const StateReport&) const = default;
};

/// Of the sender's player.
struct Condition {
    /// How long sound takes from there to the viewer's ears.
    std::uint16_t latency_ms = 0;
    bool loading = false;
    bool keeps_stalling = false;
    /// It takes part in passing a hosted film on.
    bool shares = false;

    bool operator==(const Condition&) const = default;
};

struct ChatLine {
    std::uint64_t key = 0;  // tells it from all others
    std::string name;
    std::string text;

    bool operator==(const ChatLine&) const = default;
};

/// The positions in `own` and `round` are those at the instant of sending, in the revision of
/// `state`.
struct Report {
    std::optional<Condition> condition;
    std::optional<StateReport> state;
    std::optional<Tally> own;
    RoundReport round;
    std::optional<ChatLine> chat;
    /// The key of the last line that came from the receiver.
    std::optional<std::uint64_t> chat_receipt;

    bool operator==(const Report&) const = default;
};

struct Message {
    PeerId sender = 0;
    PeerTime sent{};
    bool wants_reply = false;
    bool leaving = false;
    /// The sender stays in the room, but has too many neighbours.
    bool unlinking = false;
    /// These two are about the receiver.
    bool hears_directly = false;
    bool knows_name = false;
    std::optional<Echo> echo;
    std::optional<std::string> name;
    std::optional<std::vector<Address>> addresses;
    Report report;

    bool operator==(const Message&) const = default;
};

Bytes encode(const Message& message);
/// None if it is cut short or a value is out of range. Unknown sections are skipped.
std::optional<Message> decode(ByteView bytes);

}  // namespace tutti::sync
