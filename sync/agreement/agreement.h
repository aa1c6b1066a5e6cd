#pragma once

#include <array>
#include <memory>

#include "sync/overlay/neighbour.h"

namespace tutti::sync {

enum class Algorithm { automatic, merge_forward, aggregate };
inline constexpr std::array<std::string_view, 3> algorithm_names{"auto", "merge-forward",
                                                                 "aggregate"};

/// Finds, round after round, the mean of everyone's tally. All tallies refer to one instant.
class Agreement {
public:
    struct Scene {
        WallTime now;
        PeerId self = 0;
        Tally own;
        Neighbours neighbours;
        /// Of the session object: how many are listed, and how many of them before us.
        std::size_t members = 0;
        std::size_t rank = 0;
    };
    struct Result {
        Tally tally;
        std::size_t count = 0;
        /// None of our neighbours was missed.
        bool complete = false;
    };
    struct Effects {
        /// Of a round that has just ended, and that we are part of.
        std::optional<Result> result;
        std::vector<PeerId> tell;
        std::vector<PeerId> insist;
    };

    virtual ~Agreement() = default;

    virtual Effects hear(const Scene& scene, PeerId from, const RoundReport& heard) = 0;
    virtual Effects poll(const Scene& scene) = 0;
    virtual RoundReport report(PeerId to) const = 0;
    /// The best that is known so far in this round.
    virtual Result progress() const = 0;
};

/// None begins a round before `first_round`.
std::unique_ptr<Agreement> tree_agreement(WallTime first_round);
/// The papers' two speak only at the heartbeat, which should be their period τ.
inline constexpr Duration flooding_period = 250ms;
std::unique_ptr<Agreement> merge_forward_flooding(WallTime first_round);
std::unique_ptr<Agreement> aggregate_flooding(WallTime first_round);

}  // namespace tutti::sync
