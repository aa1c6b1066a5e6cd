#pragma once

#include <cstdint>
#include <memory>
#include <variant>

#include "dash/abr/ladder.h"
#include "dash/abr/measurement.h"

namespace tutti::dash::abr {

/// How the film is being watched.
struct Viewing {
    double tempo = 1;
    int width = 0;  // of the window, in pixels; 0 if there is none
    int height = 0;
};

/// A segment in the buffer.
struct Slot {
    Duration due{};  // its start, from the playhead
    int level = 0;
    /// It has media, the decoder has not taken it, and a higher level may be had.
    bool improvable = false;
    /// It has media, the decoder has not taken it, and it may be fetched again.
    bool replaceable = false;
};

struct Situation {
    const Ladder& ladder;
    std::vector<Slot> slots;  // from the one being played
    Duration segment{};       // the usual length
    Duration buffer{};
    Duration capacity{};   // the most that the buffer can hold
    Duration remaining{};  // of the film, from the playhead
    /// There is a next segment, and room for it.
    bool extensible = false;
    int current = 0;        // the level that was fetched last
    double throughput = 0;  // the ThroughputEstimate
    double side_rate = 0;   // bit/s that other tracks take
    Viewing viewing;

    /// Whether that layer of a slot would arrive before the decoder wants it.
    bool arrives_in_time(const Slot& slot, int layer) const;
};

struct Wait {};
/// Fetch the next segment. Of a layered film, that is all layers up to the level.
struct Extend {
    int level = 0;
};
/// Fetch the next layer of a segment in the buffer.
struct Enhance {
    std::size_t slot = 0;
};
/// Throw the buffer away from a slot on, to fetch it again.
struct Discard {
    std::size_t slot = 0;
};
using Choice = std::variant<Wait, Extend, Enhance, Discard>;

/// Decides what to download next. It owns no clock, buffer or connection.
class Policy {
public:
    virtual ~Policy() = default;

    /// Asked after each download, and every so often after it has chosen to wait.
    virtual Choice choose(const Situation& situation) = 0;
    virtual void record(const Measurement& /*download*/) {}
    /// The last download was given up. What it measured is recorded next.
    virtual void note_abandoned() {}
};

// For any ladder. They are asked only while the buffer is extensible, but for `cushion`.
std::unique_ptr<Policy> rate_policy();
std::unique_ptr<Policy> trda_policy();
std::unique_ptr<Policy> kludcp_policy();
std::unique_ptr<Policy> bola_policy();
std::unique_ptr<Policy> cushion_policy();

/// For any ladder or layers, in place of adaptation.
std::unique_ptr<Policy> fixed_policy(Level wanted);

// For layers.
std::unique_ptr<Policy> bieb_policy();
std::unique_ptr<Policy> eager_bieb_policy();
std::unique_ptr<Policy> tribler_policy();

}  // namespace tutti::dash::abr
