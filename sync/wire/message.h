#pragma once

#include <optional>
#include <string>

#include "sync/agreement/merge_forward.h"
#include "sync/clock_estimate.h"
#include "sync/room_state.h"
#include "sync/wire/envelope.h"

// What peers say to each other; docs/protocol.md gives the bytes. Every message is a full report,
// so any one of them makes up for all that were lost before it.

namespace tutti::sync {

inline constexpr std::size_t max_name_bytes = 64;

/// The last message that the sender got from the receiver. It completes a round trip for the clock
/// estimate, and proves that this message is no recording.
struct Echo {
    Incarnation of = 0;
    PeerTime sent{};      // on the receiver's clock
    PeerTime received{};  // on the sender's

    bool operator==(const Echo&) const = default;
};

struct StateReport {
    Incarnation founder = 0;
    PeerTime founded{};
    Revision revision;
    Film film;
    bool paused = false;
    double speed = 1;  // travels in thousandths
    PeerTime at{};
    MediaTime position;

    bool operator==(const StateReport&) const = default;
};

/// For the revision in the same message's state.
struct RoundReport {
    std::uint32_t number = 0;
    Summary summary;

    bool operator==(const RoundReport&) const = default;
};

/// The positions in `own` and `round` are those at the instant of sending.
struct Report {
    std::optional<std::string> name;
    std::optional<StateReport> state;
    std::optional<Tally> own;
    std::optional<RoundReport> round;
    /// How long sound takes from the sender's player to its ears, in milliseconds.
    std::optional<std::uint16_t> latency_ms;

    bool operator==(const Report&) const = default;
};

struct Message {
    PeerId sender = 0;
    PeerTime sent{};
    bool wants_reply = false;
    bool leaving = false;
    std::optional<Echo> echo;
    Report report;

    bool operator==(const Message&) const = default;
};

Bytes encode(const Message& message);
/// None if it is cut short or a value is out of range. Unknown sections are skipped.
std::optional<Message> decode(ByteView bytes);

}  // namespace tutti::sync
