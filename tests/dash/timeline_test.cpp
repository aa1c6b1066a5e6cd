#include "dash/manifest/timeline.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using dash::Timeline;

TEST(Timeline, FindsASegmentAmongBillions) {
    Timeline timeline;
    timeline.append(100, 10, 5'000'000'000);
    timeline.append({}, 7, 1);
    EXPECT_EQ(timeline.find(40'000'000'105), (Timeline::Entry{4'000'000'000, 40'000'000'100, 10}));
    EXPECT_EQ(timeline.find(50'000'000'100), (Timeline::Entry{5'000'000'000, 50'000'000'100, 7}));
    EXPECT_FALSE(timeline.find(50'000'000'107));
}

TEST(Timeline, AnUnboundedRunLastsUntilTheNextOne) {
    Timeline timeline;
    timeline.append(0, 10, Timeline::unbounded);
    EXPECT_FALSE(timeline.end());
    timeline.append(25, 5, 1);
    EXPECT_EQ(timeline.find(24), (Timeline::Entry{2, 20, 5}));
    EXPECT_EQ(timeline.find(25), (Timeline::Entry{3, 25, 5}));
    EXPECT_EQ(timeline.end(), 30);
}

TEST(Timeline, RefusesASegmentWithoutDuration) {
    EXPECT_THAT(error_of([] { Timeline().append(0, 0, 1); }), HasSubstr("duration 0"));
}

RC_GTEST_PROP(Timeline, AgreesWithTheExpandedList, ()) {
    Timeline timeline;
    std::vector<Timeline::Entry> expanded;
    dash::Ticks end = 0;
    for (int run = *rc::gen::inRange(1, 8); run > 0; --run) {
        end += *rc::gen::element(0, 0, 13);
        const int duration = *rc::gen::inRange(1, 20);
        const int count = *rc::gen::inRange(1, 6);
        timeline.append(end, duration, count);
        for (int i = 0; i < count; ++i, end += duration)
            expanded.push_back({std::ssize(expanded), end, duration});
    }
    auto expected = expanded.begin();
    for (dash::Ticks time = 0; time < end; ++time) {
        if (time >= expected->start + expected->duration) ++expected;
        RC_ASSERT(timeline.find(time) == std::optional(*expected));
    }
    RC_ASSERT(!timeline.find(end));
}

}  // namespace
}  // namespace tutti::test
