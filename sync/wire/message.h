#pragma once

#include <optional>
#include <string>

#include "sync/agreement/round_report.h"
#include "sync/overlay/clock_estimate.h"
#include "sync/presence.h"
#include "sync/room_state.h"
#include "sync/signing.h"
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
    Prelude prelude = Prelude::none;

    bool operator==(const StateReport&) const = default;
};

/// Shows that a state is the will of someone who may steer.
struct Warrant {
    Incarnation signer = 0;
    /// The state's, when it was signed. Rounds move that of a room that plays.
    MediaTime position;
    Endorsement endorsement;

    bool operator==(const Warrant&) const = default;
};

/// How the sender stands to the state in the same message.
struct Bearing {
    Presence presence = Presence::in_sync;
    std::int16_t gap_ms = 0;
    bool is_ready = false;
    bool cannot_play = false;
    /// It would hold the room, if it might steer.
    bool wants_hold = false;
    bool wants_warrant = false;
    /// The receiver's.
    bool knows_key = false;

    bool operator==(const Bearing&) const = default;
};

/// Of the sender's player.
struct Condition {
    /// How long sound takes from there to the viewer's ears.
    std::uint16_t latency_ms = 0;
    bool loading = false;
    bool keeps_stalling = false;
    /// It takes part in passing a hosted film on.
    bool shares = false;
    /// None from a peer of Tutti 0.1, which knows no records either.
    std::optional<Bearing> bearing;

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
    /// Each is an encoded Record.
    std::optional<std::vector<Bytes>> records;
    /// The tags of records that have come from the receiver.
    std::optional<std::vector<std::uint64_t>> receipts;
    std::optional<Warrant> warrant;
    /// With which the sender would sign.
    std::optional<PublicKey> key;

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
