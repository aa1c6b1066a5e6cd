#include "dash/abr/abandon.h"
#include "dash/abr/adaptation.h"
#include "dash/abr/quality_log.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash::abr;

const Ladder rungs{{{1e6, 320, 180}, {2e6, 640, 360}, {4e6, 1280, 720}}};
/// The layers' own rates are 1, 2 and 4 times the base layer's.
const Ladder layers{{{1e6, 320, 180}, {3e6, 640, 360}, {7e6, 1280, 720}}, true};

/// A buffer of 2 s segments, in which layer i reaches `depths[i]` segments.
Situation buffered(const Ladder& ladder, const std::vector<int>& depths, double throughput) {
    Situation now{.ladder = ladder,
                  .segment = 2s,
                  .buffer = depths[0] * 2s,
                  .capacity = 120s,
                  .remaining = 1h,
                  .extensible = true,
                  .throughput = throughput};
    for (int slot = 0; slot < depths[0]; ++slot) {
        const auto level =
            std::ranges::count_if(depths, [slot](int depth) { return depth > slot; }) - 1;
        now.slots.push_back({slot * 2s, static_cast<int>(level), slot > 0 && level < ladder.top()});
    }
    return now;
}

std::string choice_of(Policy& policy, const Situation& now) {
    const Choice choice = policy.choose(now);
    if (const auto* extend = std::get_if<Extend>(&choice))
        return fmt::format("extend at {}", extend->level);
    if (const auto* enhance = std::get_if<Enhance>(&choice))
        return fmt::format("enhance {}", enhance->slot);
    if (const auto* discard = std::get_if<Discard>(&choice))
        return fmt::format("discard from {}", discard->slot);
    return "wait";
}

Measurement second_at(double rate) {
    return {static_cast<std::uint64_t>(rate / 8), 1s};
}

TEST(Throughput, WeighsTheNewestMeasurementMost) {
    ThroughputEstimate estimate;
    estimate.add({1000, 1s});
    EXPECT_DOUBLE_EQ(estimate.bits_per_second(), 8000);
    estimate.add({1000, 2s});
    EXPECT_DOUBLE_EQ(estimate.bits_per_second(), 0.35 * 8000 + 0.65 * 4000);
}

TEST(Throughput, AFadingAverageWeighsByTime) {
    FadingAverage average(1s);
    average.add(second_at(9000));
    average.add(second_at(0));
    EXPECT_NEAR(average.bits_per_second_or(0), 3000, 1e-6);
}

TEST(Abandoning, IsOnlyForWhatIsLateAndCanBeBeaten) {
    EXPECT_TRUE(should_abandon({{100'000, 1s}, 1'000'000, 5s}, rungs, 2, 2s));
    EXPECT_FALSE(should_abandon({{100'000, 1s}, 1'000'000, 10s}, rungs, 2, 2s));
    EXPECT_FALSE(should_abandon({{900'000, 9s}, 1'000'000, 0s}, rungs, 2, 2s));
    EXPECT_FALSE(should_abandon({{1000, 100ms}, 1'000'000, 0s}, rungs, 2, 2s));
    EXPECT_FALSE(should_abandon({{1000, 1s}, 1'000'000, 0s}, rungs, 0, 2s));
}

TEST(Abandoning, WaitsForAFirstByteOnlyWhileThereIsTime) {
    EXPECT_TRUE(should_abandon({{0, 2s}, 1'000'000, 1s}, rungs, 2, 2s));
    EXPECT_FALSE(should_abandon({{0, 2s}, 1'000'000, 30s}, rungs, 2, 2s));
    EXPECT_FALSE(should_abandon({{0, 600ms}, 1'000'000, 0s}, rungs, 2, 2s));
}

TEST(RatePolicy, TakesTheHighestRungThatFits) {
    const auto policy = rate_policy();
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {5}, 10)), "extend at 0");
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {5}, 3.99e6)), "extend at 1");
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {5}, 4e6)), "extend at 2");
}

TEST(Bieb, BeginsALayerOnlyOnceThoseBelowHaveGrown) {
    const auto policy = bieb_policy();
    // γ is 8 segments, and the growing target of the base layer is γ + br(2).
    EXPECT_EQ(choice_of(*policy, buffered(layers, {11}, 1e9)), "extend at 0");
    EXPECT_EQ(choice_of(*policy, buffered(layers, {12}, 1e9)), "enhance 8");
}

TEST(Bieb, ServesTheLowestLayerThatIsShort) {
    const auto policy = bieb_policy();
    EXPECT_EQ(choice_of(*policy, buffered(layers, {11, 5, 3}, 1e9)), "extend at 0");
    EXPECT_EQ(choice_of(*policy, buffered(layers, {12, 5, 3}, 1e9)), "enhance 5");
    EXPECT_EQ(choice_of(*policy, buffered(layers, {12, 10, 3}, 1e9)), "enhance 3");
    EXPECT_EQ(choice_of(*policy, buffered(layers, {24, 20, 12}, 1e9)), "wait");
}

TEST(Bieb, SkipsALayerThatWouldBeLate) {
    EXPECT_EQ(choice_of(*bieb_policy(), buffered(layers, {12, 10, 3}, 1e6)), "extend at 0");
}

TEST(EagerBieb, StartsHighOnAFastLinkButNotBeyondTheWindow) {
    const auto policy = eager_bieb_policy();
    Situation now = buffered(layers, {0}, 1e9);
    EXPECT_EQ(choice_of(*policy, now), "extend at 2");
    now.viewing = {1, 600, 340};
    EXPECT_EQ(choice_of(*policy, now), "extend at 1");
    EXPECT_EQ(choice_of(*policy, buffered(layers, {0}, 4e6)), "extend at 0");
}

TEST(EagerBieb, AsksLessOfTheLinkOnceItHasSomeBuffer) {
    EXPECT_EQ(choice_of(*eager_bieb_policy(), buffered(layers, {2}, 5e6)), "extend at 0");
    EXPECT_EQ(choice_of(*eager_bieb_policy(), buffered(layers, {6}, 5e6)), "enhance 1");
}

TEST(Tribler, CompletesEachSegmentBeyondTheNearOnes) {
    const auto policy = tribler_policy();
    EXPECT_EQ(choice_of(*policy, buffered(layers, {4}, 1e9)), "extend at 0");
    EXPECT_EQ(choice_of(*policy, buffered(layers, {7}, 1e9)), "enhance 5");
    EXPECT_EQ(choice_of(*policy, buffered(layers, {7, 7, 7}, 1e9)), "extend at 0");
}

TEST(Kludcp, MarksTheLastThroughputDownOrUpByTheBuffer) {
    const auto policy = kludcp_policy();
    policy->record(second_at(3.2e6));
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {2}, 0)), "extend at 0");
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {6}, 0)), "extend at 1");
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {12}, 0)), "extend at 2");
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {15}, 0)), "wait");
}

TEST(Trda, ChangesLevelOnlyOutsideItsBand) {
    const auto from_the_middle = [](int segments, double rate) {
        const auto policy = trda_policy();
        policy->record(second_at(rate));
        Situation top = buffered(rungs, {1}, 0);
        top.current = 2;
        policy->choose(top);  // ends the fast start
        Situation now = buffered(rungs, {segments}, 0);
        now.current = 1;
        return choice_of(*policy, now);
    };
    EXPECT_EQ(from_the_middle(4, 1e8), "extend at 0");
    EXPECT_EQ(from_the_middle(8, 1.5e6), "extend at 0");
    EXPECT_EQ(from_the_middle(15, 1.5e6), "extend at 1");
    EXPECT_EQ(from_the_middle(20, 1e8), "extend at 1");
    EXPECT_EQ(from_the_middle(25, 1e8), "extend at 2");
    EXPECT_EQ(from_the_middle(25, 3e6), "wait");
}

TEST(Bola, FollowsTheBufferButNeverClimbsPastTheLink) {
    const auto policy = bola_policy();
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {50}, 1e8)), "extend at 2");
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {50}, 2e6)), "extend at 1");
    EXPECT_EQ(choice_of(*policy, buffered(rungs, {3}, 1e8)), "extend at 0");
}

TEST(Cushion, SpendsADeepBufferAndGuardsAShallowOne) {
    const auto at_the_top = [](int segments) {
        Situation now = buffered(rungs, {segments, segments, segments}, 3e6);
        now.current = 2;
        return choice_of(*cushion_policy(), now);
    };
    EXPECT_EQ(at_the_top(55), "extend at 2");
    EXPECT_EQ(at_the_top(2), "extend at 1");
}

TEST(Cushion, CountsTempoAndTheWindow) {
    Situation now = buffered(rungs, {40, 40, 40}, 5e6);
    now.current = 2;
    EXPECT_EQ(choice_of(*cushion_policy(), now), "extend at 2");
    now.viewing = {.tempo = 4};
    EXPECT_NE(choice_of(*cushion_policy(), now), "extend at 2");
    now.viewing = {1, 320, 200};
    EXPECT_EQ(choice_of(*cushion_policy(), now), "extend at 0");
}

TEST(Cushion, BelievesAnAbandonedDownloadAndLeavesItsLevelAloneForAWhile) {
    const auto policy = cushion_policy();
    Situation now = buffered(rungs, {5, 5, 5}, 1e8);
    now.current = 2;
    policy->record(second_at(1e8));
    EXPECT_EQ(choice_of(*policy, now), "extend at 2");
    policy->note_abandoned();
    policy->record(second_at(1e6));
    EXPECT_EQ(choice_of(*policy, now), "extend at 0");
    policy->record(second_at(1e8));
    EXPECT_EQ(choice_of(*policy, now), "extend at 1");
    for (int download = 0; download < 10; ++download) policy->record(second_at(1e8));
    EXPECT_EQ(choice_of(*policy, now), "extend at 2");
}

TEST(Cushion, FetchesAgainOnceWhenTheWindowGrows) {
    const auto policy = cushion_policy();
    policy->record(second_at(1e8));
    Situation now = buffered(rungs, {60}, 1e8);
    now.extensible = false;
    now.viewing = {1, 320, 180};
    EXPECT_EQ(choice_of(*policy, now), "wait");
    now.viewing = {1, 1920, 1080};
    EXPECT_THAT(choice_of(*policy, now), HasSubstr("discard"));
    EXPECT_EQ(choice_of(*policy, now), "wait");
}

TEST(Adaptation, OrdersAFailedLayerAgainAfterAPauseButNotForever) {
    dash::SegmentBuffer buffer;
    buffer.fill(at(0s), {.start = at(0s), .end = at(2s)});
    buffer.fill(at(2s), {.start = at(2s), .end = at(4s), .improvable = true});
    Adaptation adaptation(Algorithm::automatic, {});
    adaptation.record(second_at(1e9));
    std::vector<int> ordered_at;
    for (int second = 0; second < 600; ++second) {
        const WallTime now{second * 1s};
        const auto order = adaptation.next(
            buffer, {.ladder = layers, .capacity = 120s, .end = at(4s), .now = now});
        if (!order) continue;
        ordered_at.push_back(second);
        adaptation.put_off(*order, now);
    }
    EXPECT_THAT(ordered_at, ElementsAre(0, 3, 12, 39));
}

TEST(QualityLog, CountsASwitchAcrossAnEmptyPieceButNotAcrossASeek) {
    QualityLog log;
    const auto play = [&log](Duration start, int level) {
        dash::Segment segment{.start = at(start), .end = at(start + 1s), .level = level};
        segment.samples.packets.emplace_back(av_packet_alloc());
        log.add(segment);
    };
    play(0s, 1);
    log.add({at(1s), at(2s)});
    play(2s, 0);
    play(9s, 1);
    EXPECT_EQ(log.switches(), 1);
}

}  // namespace
}  // namespace tutti::test
