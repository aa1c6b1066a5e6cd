#include "sync/share/scheduler.h"

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync::share;

class Scheduler : public testing::Test {
protected:
    std::optional<Pick> next() { return pick({needs, &host, host_rest, host_encodes}, random); }

    /// How often each need is picked, out of a thousand times.
    std::vector<int> odds() {
        std::vector<int> counts(needs.size());
        for (int draw = 0; draw < 1000; ++draw) ++counts[next().value().need];
        return counts;
    }

    static Need held(Duration lead, const Source& by, int tier = 1) {
        return {.tier = tier, .lead = lead, .is_held = true, .holders = {&by}};
    }

    Source host{1};
    Source quick{2, 0, 100ms};
    Source slow{3, 0, 30s};
    std::vector<Need> needs;
    Duration host_rest = 1h;
    bool host_encodes = false;
    std::minstd_rand random;
};

TEST_F(Scheduler, NearTheDeadlineGoesInOrderWithSoundFirst) {
    needs = {{2, 0s}, {1, 2s}, {1, 0s}, {0, 2s}, {0, 6s}};
    std::vector<std::size_t> order;
    for (int count = 0; count < 4; ++count) {
        const Pick choice = next().value();
        EXPECT_TRUE(choice.insists);
        order.push_back(choice.need);
        needs[choice.need].asked = {&host};
    }
    EXPECT_THAT(order, ElementsAre(3, 2, 1, 0));
}

TEST_F(Scheduler, AsksAHostWhoEncodesInOrder) {
    needs = {{1, 14s}, {1, 10s}, {1, 12s}};
    EXPECT_THAT(odds(), testing::Each(testing::Gt(0)));
    host_encodes = true;
    EXPECT_THAT(odds(), ElementsAre(0, 1000, 0));
}

TEST_F(Scheduler, OtherwiseDrawsByWeight) {
    needs = {{0, 10s}, {1, 10s}, {2, 10s}};
    const std::vector<int> counts = odds();
    EXPECT_GT(counts[0], 2 * counts[1]);
    EXPECT_GT(counts[1], 2 * counts[2]);
    EXPECT_GT(counts[2], 0);
}

TEST_F(Scheduler, TheWindowGrowsWithTheBuffer) {
    needs = {{1, 5s}, {1, 9s}, {1, 17s}};
    EXPECT_THAT(odds(), ElementsAre(testing::Gt(0), testing::Gt(0), 0));
    needs = {{1, 20s}, {1, 32s}, {1, 44s}};
    EXPECT_THAT(odds(), ElementsAre(testing::Gt(0), testing::Gt(0), 0));
}

TEST_F(Scheduler, PrefersFriendsAndHoldsBackFromTheHost) {
    needs = {held(20s, quick)};
    EXPECT_EQ(next()->source, quick.member);
    quick.pending = 2;
    EXPECT_FALSE(next());

    host_rest = 100ms;
    needs = {{1, 20s}};
    EXPECT_FALSE(next());
    needs = {{1, 6s}};
    EXPECT_EQ(next()->source, host.member);
}

TEST_F(Scheduler, FallsBackOnTheHost) {
    needs = {held(20s, slow)};
    EXPECT_EQ(next()->source, host.member);
    EXPECT_TRUE(next()->insists);
    needs = {{.tier = 1, .lead = 20s}};
    EXPECT_FALSE(next()->insists);
    needs[0].declined_for = 5s;
    EXPECT_TRUE(next()->insists);
}

TEST_F(Scheduler, AsksTwoOnlyForAnUrgentBaseChunkFromAWeakSource) {
    const auto asks_another = [&](Duration lead, const Source& first, int tier) {
        needs = {held(lead, first, tier)};
        needs[0].asked = {&first};
        return next().has_value();
    };
    EXPECT_TRUE(asks_another(2s, slow, 1));
    EXPECT_FALSE(asks_another(2s, quick, 1));
    EXPECT_FALSE(asks_another(9s, slow, 1));
    EXPECT_FALSE(asks_another(2s, slow, 2));
}

}  // namespace
}  // namespace tutti::test
