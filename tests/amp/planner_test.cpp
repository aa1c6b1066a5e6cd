#include "amp/planner.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "amp/corrector.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace amp;

/// Loud or busy for 20 s, but for one passage.
Series calm_between(Duration from, Duration to) {
    return {{{at(0s), 1}, {at(from), 0}, {at(to), 1}, {at(20s), 1}}};
}

Section only_section(Duration gap, const Features& features) {
    return plan({.gap = gap, .buffer = 30s}, features, {}).sections.at(0);
}

TEST(Planner, HidesTheCorrectionInTheQuietPassage) {
    for (const Duration gap : {400ms, -400ms}) {
        const Section section = only_section(gap, {.sound = calm_between(5s, 7500ms)});
        EXPECT_GE(to_seconds(section.start), 4.95);
        EXPECT_LE(to_seconds(section.end), 7.55);
    }
}

TEST(Planner, UsesMotionButMindsSoundMore) {
    EXPECT_NEAR(to_seconds(only_section(200ms, {.motion = calm_between(4s, 6s)}).start), 4, 0.1);
    EXPECT_NEAR(to_seconds(only_section(200ms, {calm_between(7s, 9s), calm_between(1s, 3s)}).start),
                7, 0.1);
}

TEST(Planner, DoesNotDawdleWhenAllPassagesAreAlike) {
    EXPECT_LT(to_seconds(only_section(500ms, {}).start), 0.1);
}

TEST(Planner, SpeedsUpOnlyAsFarAsTheBufferAllows) {
    EXPECT_EQ(closable_part({.gap = 2s, .buffer = 7s, .refill = 1}, {}), 1s);
    EXPECT_EQ(closable_part({.gap = 2s, .buffer = 1s, .refill = 3}, {}), 2s);
    EXPECT_EQ(closable_part({.gap = 2s, .buffer_complete = true, .refill = 0}, {}), 2s);
    EXPECT_EQ(closable_part({.gap = -1s, .buffer = 1s, .refill = 0}, {}), -1s);
    EXPECT_THAT(plan({.gap = 2s, .buffer = 5s, .refill = 0.9}, {}, {}).sections, IsEmpty());
}

TEST(Planner, NeverGainsMoreThanTheLiveEdgeAllows) {
    EXPECT_EQ(closable_part({.gap = 2s, .buffer = 3s, .refill = 9, .headroom = 500ms}, {}), 500ms);
}

RC_GTEST_PROP(Planner, KeepsEveryLimit, ()) {
    const auto between = [](int low, int high) {
        return *rc::gen::resize(100, rc::gen::inRange(low, high));
    };
    const Situation situation{at(0s), between(-5000, 5000) * 1ms, between(0, 30000) * 1ms, false,
                              between(100, 200) / 100.0};
    Features features;
    for (Duration time = 0s; time < 15s; time += 500ms)
        features.sound.points.push_back({at(time), 1.0 * between(0, 9)});
    const Limits limits;
    const RateCurve curve = plan(situation, features, limits);

    const Duration part = closable_part(situation, limits);
    RC_ASSERT(abs(curve.gain_after(at(0s)) - part) < 1us);
    RC_ASSERT(abs(part) <= abs(situation.gap));
    for (const Section& section : curve.sections) {
        const Duration finish = section.end - situation.position - part;
        const Duration buffer = situation.buffer + scaled(finish, situation.refill - 1) - part;
        RC_ASSERT(section.rate > limits.slowest - 1e-9 && section.rate < limits.fastest + 1e-9);
        RC_ASSERT(section.start >= situation.position);
        RC_ASSERT(finish <= limits.deadline + 1us);
        RC_ASSERT(buffer >= std::min(situation.buffer, limits.buffer_floor) - 1us);
    }
}

/// A player that does exactly what the corrector says.
struct Playback {
    void run(Duration span) {
        constexpr Duration step = 2ms;
        for (const WallTime end = now + span; now < end; now += step) {
            if (corrector.update(now, position, gap)) {
                corrector.adopt(plan({position, gap, buffer}, {}, {}));
                ++plans;
            }
            const Duration advance =
                scaled(step, corrector.trim() * corrector.curve().rate_at(position));
            position += advance;
            gap -= advance - step;
        }
    }

    Duration gap;
    Duration buffer = 30s;
    Corrector corrector{CorrectorTuning{}};
    WallTime now;
    MediaTime position;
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

TEST(Corrector, ClosesALargeGapInParts) {
    for (const Duration gap : {3900ms, -3900ms}) {
        Playback playback{gap};
        playback.run(25s);
        EXPECT_LT(abs(playback.gap), 2ms);
        EXPECT_EQ(playback.plans, 2);
    }
}

TEST(Corrector, PlansAgainWhenTheReferenceMoves) {
    Playback playback{1s};
    playback.run(1s);
    playback.gap = -500ms;
    playback.run(11s);
    EXPECT_LT(abs(playback.gap), 2ms);
    EXPECT_EQ(playback.plans, 2);
}

TEST(Corrector, WaitsForTheBufferWithoutPlanningAllTheTime) {
    Playback playback{1s, 2s};
    playback.run(5s);
    EXPECT_LE(playback.plans, 5);
    EXPECT_GT(playback.gap, 900ms);
    playback.buffer = 30s;
    playback.run(12s);
    EXPECT_LT(abs(playback.gap), 2ms);
}

}  // namespace
}  // namespace tutti::test
