#pragma once

#include <optional>
#include <set>

#include "dash/abr/algorithm.h"
#include "dash/abr/policy.h"
#include "dash/abr/throughput.h"
#include "dash/segment_buffer.h"

namespace tutti::dash::abr {

/// Whatever the buffer's bounds and the policy say, this much is fetched.
inline constexpr Duration least_ahead = 2s;

/// Where playback stands, as far as the buffer itself does not tell.
struct Outlook {
    const Ladder& ladder;
    MediaTime playhead;
    /// The segment that holds this is with the decoder.
    MediaTime decoding;
    /// The next position to fetch, if the buffer's bounds allow that now.
    std::optional<MediaTime> hole;
    /// Playback waits for the hole, so no policy may.
    bool awaited = false;
    Duration capacity{};
    MediaTime end = forever;
    double side_rate = 0;
    Viewing viewing;
};

struct Order {
    MediaTime time;
    int level = 0;
    /// Only the layer `level`, for the segment that the buffer has at `time`.
    bool enhances = false;
};

/// Runs a policy over the buffer of the track that adapts, for the player and the simulator alike.
class Adaptation {
public:
    Adaptation(Algorithm algorithm, ThroughputEstimate first);

    /// The next download; if there is none, ask again after `patience`. It may drop segments that
    /// are worth fetching again.
    std::optional<Order> next(SegmentBuffer& buffer, const Outlook& outlook);
    static constexpr Duration patience = 100ms;

    void record(const Measurement& download);
    /// The next segment will be one that this rate pays for.
    void record_abandoned(const Measurement& download);

    /// That enhancement cannot be had, and is not ordered again.
    void give_up(const Order& order) { given_up_.insert(order.time); }

    double throughput() const { return throughput_.bits_per_second(); }

private:
    Situation describe(const std::vector<SegmentPtr>& held, const Outlook& outlook) const;

    std::unique_ptr<Policy> for_rungs_;
    std::unique_ptr<Policy> for_layers_;
    Algorithm algorithm_;
    ThroughputEstimate throughput_;
    double last_bandwidth_ = 0;  // a level would mean something else in the next period
    bool abandoned_ = false;
    std::set<MediaTime> given_up_;
};

}  // namespace tutti::dash::abr
