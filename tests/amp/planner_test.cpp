#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "amp/assessment.h"
#include "amp/methods/methods.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace amp;

/// Loud or busy for 40 s, but for some passages.
Series calm_in(const std::vector<std::pair<Duration, Duration>>& passages) {
    Series series{{{at(0s), 1}}};
    for (const auto& [from, to] : passages)
        series.points.insert(series.points.end(), {{at(from), 0}, {at(to), 1}});
    series.points.push_back({at(40s), 1});
    return series;
}

std::vector<Section> sections(Duration gap, const Features& features,
                              Method method = Method::dynamic) {
    return plan(method, {.gap = gap}, features, {}).sections;
}

/// Plays through the curve, and tells what that gained.
Duration played_gain(const RateCurve& curve) {
    constexpr Duration step = 500us;
    double gain = 0;
    for (MediaTime position = at(step / 2); position < curve.end(); position += step)
        gain += 1 - 1 / curve.rate_at(position);
    return scaled(step, gain);
}

TEST(Dynamic, HidesTheCorrectionInTheQuietPassage) {
    for (const Duration gap : {400ms, -400ms}) {
        const auto found = sections(gap, {.loudness = calm_in({{5s, 7500ms}})});
        EXPECT_GE(to_seconds(found.front().start), 4.95);
        EXPECT_LE(to_seconds(found.back().end), 7.55);
    }
}

TEST(Dynamic, SpreadsAGapOverSeveralPassages) {
    const Features features{.loudness = calm_in({{1s, 3s}, {5s, 7s}, {9s, 10500ms}})};
    const RateCurve curve = plan(Method::dynamic, {.gap = 1s}, features, {});
    EXPECT_EQ(curve.sections.size(), 3);
    EXPECT_LT(assess(curve, features).exposure, 0.02);
}

TEST(Dynamic, UsesMotionButMindsSoundMore) {
    EXPECT_NEAR(to_seconds(sections(200ms, {.motion = calm_in({{4s, 6s}})}).at(0).start), 4, 0.1);
    EXPECT_NEAR(to_seconds(sections(200ms, {calm_in({{7s, 9s}}), calm_in({{1s, 3s}})}).at(0).start),
                7, 0.1);
}

TEST(Dynamic, PrefersNoiseToAVoiceAsLoud) {
    EXPECT_NEAR(
        to_seconds(sections(200ms, {.loudness = calm_in({}), .tonality = calm_in({{6s, 8s}})})
                       .at(0)
                       .start),
        6, 0.1);
}

TEST(Dynamic, DoesNotDawdleWhenAllPassagesAreAlike) {
    EXPECT_LT(to_seconds(sections(500ms, {}).at(0).start), 0.1);
}

TEST(Dynamic, RampsInAndOut) {
    const RateCurve curve =
        plan(Method::dynamic, {.gap = -1s}, {.loudness = calm_in({{1s, 3s}, {5s, 7s}})}, {});
    for (MediaTime position; position < curve.end() + 1s; position += 1ms)
        ASSERT_NEAR(curve.rate_at(position), curve.rate_at(position - 1ms), 0.003);
    EXPECT_EQ(curve.rate_at({}), 1);
    EXPECT_EQ(curve.rate_at(curve.end()), 1);
}

TEST(Paper, LooksOnlyAtTheEndOfItsSection) {
    const Section section =
        sections(1s, {.spectral_energy = calm_in({{7s, 8s}})}, Method::paper).at(0);
    EXPECT_NEAR(to_seconds(section.end), 8, 0.05);
}

TEST(Qoecamp, BeginsWhereTheFeaturesFallAndKeepsTheDeadline) {
    // Its average over 4 s sees a fall coming 2 s ahead.
    const Series falling = calm_in({{6s, 20s}});
    EXPECT_NEAR(to_seconds(sections(200ms, {falling, falling}, Method::qoecamp).at(0).start), 4,
                0.2);
    EXPECT_NEAR(to_seconds(sections(200ms, {falling, calm_in({})}, Method::qoecamp).at(0).end),
                10.2, 1e-6);
}

TEST(Static, RunsAtTheLimitAtOnceForAsLongAsItTakes) {
    const Section section = sections(-4s, {}, Method::at_once).at(0);
    EXPECT_EQ(section.start, at(0s));
    EXPECT_NEAR(section.rate, 0.8, 1e-9);
    EXPECT_NEAR(to_seconds(section.end), 16, 1e-6);
}

TEST(Assessment, FollowsTheDissertationsFormulas) {
    const Features features{calm_in({}), calm_in({{0s, 20s}}), {}, calm_in({})};
    const Assessment result = assess({{{at(20s), at(25s), 1.25}}}, features);
    EXPECT_NEAR(result.exposure, 5 * std::log(1.25), 1e-6);
    EXPECT_NEAR(result.sound_distortion, -1.0 / 40, 1e-4);
    EXPECT_NEAR(result.picture_distortion, -1.0 / 20, 1e-4);
    EXPECT_NEAR(result.qoe, 0.233, 0.002);
    EXPECT_NEAR(assess_jump(at(19s), -2s, features).picture_distortion, 1.0 / 20, 1e-4);
}

TEST(Planner, SpeedsUpOnlyAsFarAsTheSupplyAllows) {
    const auto part = [](Duration gap, Supply supply) {
        return closable_part({.gap = gap, .supply = supply}, {});
    };
    EXPECT_EQ(part(2s, {7s, 1}), 1s);
    EXPECT_EQ(part(2s, {12s, 0.5}), 1s);
    EXPECT_EQ(part(2s, {1s, 3}), 2s);
    EXPECT_EQ(part(2s, {.refill = 0}), 2s);
    EXPECT_EQ(part(-1s, {1s, 0}), -1s);
    EXPECT_EQ(part(2s, {3s, 9, 500ms}), 500ms);
    EXPECT_THAT(plan(Method::dynamic, {.gap = 2s, .supply = {5s, 0.9}}, {}, {}).sections,
                IsEmpty());
}

RC_GTEST_PROP(Planner, KeepsEveryLimitByEveryMethod, ()) {
    const auto between = [](int low, int high) {
        return *rc::gen::resize(100, rc::gen::inRange(low, high));
    };
    const Situation situation{
        at(0s), between(-5000, 5000) * 1ms, {between(0, 30000) * 1ms, between(100, 200) / 100.0}};
    Series series;
    for (Duration time = 0s; time < 30s; time += 500ms)
        series.points.push_back({at(time), 1.0 * between(0, 9)});
    const Limits limits{between(50, 95) / 100.0, between(110, 200) / 100.0, between(1, 20) * 1s};
    const RateCurve curve =
        plan(static_cast<Method>(between(0, 4)), situation, {series, series, {}, series}, limits);

    const Duration part = closable_part(situation, limits);
    RC_ASSERT(abs(curve.gain_after(at(0s)) - part) < 1us);
    RC_ASSERT(abs(part) <= abs(situation.gap));
    const Duration needed =
        scaled(part, 1 / ((part > 0s ? limits.fastest : limits.slowest) - 1)) + ramp_length;
    MediaTime free_from = situation.position + curve.ramp / 2;
    Duration gained{};
    for (const Section& section : curve.sections) {
        gained += section.gain();
        const Duration finish = section.end - situation.position - gained;
        const Duration buffer = situation.supply.buffer +
                                scaled(finish + ramp_length, situation.supply.refill - 1) - gained;
        RC_ASSERT(section.rate > limits.slowest - 1e-9 && section.rate < limits.fastest + 1e-9);
        RC_ASSERT(section.start >= std::exchange(free_from, section.end) - 1us);
        RC_ASSERT(finish + curve.ramp / 2 <= std::max(limits.deadline, needed) + 1us);
        RC_ASSERT(buffer >= std::min(situation.supply.buffer, limits.buffer_floor) - 1us);
    }
    if (curve.ramp > 0s) RC_ASSERT(abs(played_gain(curve) - part) < 50us);
}

}  // namespace
}  // namespace tutti::test
