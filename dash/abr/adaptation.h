#pragma once

#include <map>
#include <optional>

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
    WallTime now;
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

    /// Sets a viewer's choice above the policy, or takes it back.
    void fix(std::optional<Level> quality);
    const std::optional<Level>& fixed() const { return fixed_; }

    void record(const Measurement& download);
    /// The next segment will be one that this rate pays for.
    void record_abandoned(const Measurement& download);

    /// That enhancement could not be had. It is ordered again after a pause, a few times.
    void put_off(const Order& order, WallTime now);

    double throughput() const { return throughput_.bits_per_second(); }

private:
    struct Setback {
        std::size_t failures = 0;
        WallTime retry_at;
    };

    Situation describe(const std::vector<SegmentPtr>& held, const Outlook& outlook) const;

    std::unique_ptr<Policy> for_rungs_;
    std::unique_ptr<Policy> for_layers_;
    std::optional<Level> fixed_;
    std::unique_ptr<Policy> for_fixed_;  // while there is such a level
    Algorithm algorithm_;
    ThroughputEstimate throughput_;
    double last_bandwidth_ = 0;  // a level would mean something else in the next period
    bool abandoned_ = false;
    std::map<MediaTime, Setback> setbacks_;  // by the segment's start
};

}  // namespace tutti::dash::abr
