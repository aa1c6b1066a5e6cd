#include "amp/corrector.h"

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace amp;

/// A player that does exactly what the corrector says.
struct Playback {
    void run(Duration span) {
        constexpr Duration step = 2ms;
        for (const WallTime end = now + span; now < end; now += step) {
            if (corrector.update(now, position, gap, supply)) {
                corrector.adopt(plan(Method::dynamic, {position, gap, supply}, {}, {}));
                ++plans;
            }
            const double next = corrector.trim() * corrector.curve().rate_at(position);
            largest_change = std::max(largest_change, std::abs(next - std::exchange(rate, next)));
            position += scaled(step, rate);
            gap -= scaled(step, rate - 1);
            supply.buffer =
                std::min<Duration>(supply.buffer + scaled(step, supply.refill - rate), 30s);
        }
    }

    Duration gap;
    Supply supply{30s, 2};
    Corrector corrector{Limits{}};
    WallTime now;
    MediaTime position;
    double rate = 1;
    double largest_change = 0;
    int plans = 0;
};

TEST(Corrector, TrimsASmallGapAndThenRests) {
    Playback playback{30ms};
    playback.run(1s);
    EXPECT_DOUBLE_EQ(playback.corrector.trim(), 1.005);
    playback.run(10s);
    EXPECT_LT(abs(playback.gap), 1ms);
    EXPECT_EQ(playback.plans, 0);

    playback.gap = 1500us;
    playback.run(1s);
    EXPECT_EQ(playback.gap, 1500us);
}

TEST(Corrector, TakesLongerThanTheDeadlineOnlyAsTheLimitsNeed) {
    for (const auto& [gap, time] : {std::pair(3900ms, 16200ms), std::pair(-3900ms, 20100ms)}) {
        Playback playback{gap};
        playback.run(time);
        EXPECT_LT(abs(playback.gap), 2ms);
        EXPECT_EQ(playback.plans, 1);
    }
}

TEST(Corrector, RampsOutAndPlansAgainWhenTheReferenceMoves) {
    Playback playback{1s};
    playback.run(1s);
    playback.gap = -500ms;
    playback.run(12s);
    EXPECT_LT(abs(playback.gap), 2ms);
    EXPECT_EQ(playback.plans, 2);
    EXPECT_LT(playback.largest_change, 0.01);
}

TEST(Corrector, StopsSpeedingWhenTheLinkFailsAndGoesOnWhenItIsBack) {
    Playback playback{2s, {7s, 2}};
    playback.run(500ms);
    playback.supply.refill = 1;
    playback.run(15s);
    EXPECT_GE(playback.supply.buffer, 5999ms);
    EXPECT_GT(playback.gap, 300ms);
    playback.supply.refill = 2;
    playback.run(12s);
    EXPECT_LT(abs(playback.gap), 2ms);
}

TEST(Corrector, KeepsToItsPlanWhileTheBandwidthWavers) {
    Playback playback{2s, {9s, 1.2}};
    for (int second = 0; second < 11; ++second) {
        playback.supply.refill = second % 2 == 0 ? 1.4 : 0.9;
        playback.run(1s);
    }
    EXPECT_LT(abs(playback.gap), 2ms);
    EXPECT_EQ(playback.plans, 1);
}

TEST(Corrector, WaitsForTheBufferWithoutPlanningAllTheTime) {
    Playback playback{1s, {2s, 1}};
    playback.run(5s);
    EXPECT_LE(playback.plans, 5);
    EXPECT_GT(playback.gap, 900ms);
}

}  // namespace
}  // namespace tutti::test
