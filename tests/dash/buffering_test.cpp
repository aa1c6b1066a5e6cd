#include "dash/abr/abandon.h"
#include "dash/abr/rate.h"
#include "dash/segment_buffer.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash;

TEST(SegmentBuffer, CutsASegmentToItsHole) {
    SegmentBuffer buffer;
    buffer.fill(at(0s), {at(0s), at(2s)});
    buffer.fill(at(5s), {at(4s), at(6s)});
    EXPECT_EQ(buffer.covered_until(at(1s)), at(2s));
    EXPECT_FALSE(buffer.at(at(3s)));

    buffer.fill(at(2s), {at(1s), at(5s)});
    EXPECT_EQ(buffer.at(at(3s))->start, at(2s));
    EXPECT_EQ(buffer.at(at(3s))->end, at(4s));
    EXPECT_EQ(buffer.covered_until(at(1s)), at(6s));
    EXPECT_EQ(buffer.between(at(1s), at(4s)).size(), 2);

    buffer.keep_only(at(2s), at(3s));
    EXPECT_FALSE(buffer.at(at(1s)));
    EXPECT_EQ(buffer.covered_until(at(2s)), at(4s));
}

TEST(RateAdaptation, WeighsTheNewestMeasurementMost) {
    abr::ThroughputEstimate estimate;
    estimate.add(1000, 1s);
    EXPECT_DOUBLE_EQ(estimate.bits_per_second(), 8000);
    estimate.add(1000, 2s);
    EXPECT_DOUBLE_EQ(estimate.bits_per_second(), 0.35 * 8000 + 0.65 * 4000);
}

TEST(RateAdaptation, AbandonsOnlyWhatIsLateAndCanBeBeaten) {
    EXPECT_TRUE(abr::should_abandon({100, 1000, 1s, 5s}, 200));
    EXPECT_FALSE(abr::should_abandon({100, 1000, 1s, 10s}, 200));
    EXPECT_FALSE(abr::should_abandon({900, 1000, 9s, 0s}, 200));
    EXPECT_FALSE(abr::should_abandon({1, 1000, 100ms, 0s}, 200));
}

TEST(RateAdaptation, TakesTheHighestRungThatFits) {
    const std::vector<std::int64_t> ladder{100, 400, 1600};
    EXPECT_EQ(abr::rung_for_rate(ladder, 10), 0);
    EXPECT_EQ(abr::rung_for_rate(ladder, 1599), 1);
    EXPECT_EQ(abr::rung_for_rate(ladder, 1600), 2);
}

}  // namespace
}  // namespace tutti::test
