#include "player/playout.h"

#include <random>

#include "player/window/geometry.h"
#include "tests/player/signals.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace player;

/// A device with 50 ms of latency, on a virtual clock that starts at 0.
class Playing : public testing::Test {
protected:
    Playing() {
        playout.cue(at(10s));
        playout.push({mono.index_of(at(10s)),
                      std::vector<float>(mono.samples_in(mono.frames_in(5s)), 0.5F)});
        playout.set_supply({.until = forever, .has_picture = true});
    }

    void run_until(Duration time) {
        for (std::array<float, 480> block{}; now < WallTime{time}; now += 10ms) {
            playout.render(block, now + 50ms);
            heard.insert(heard.end(), block.begin(), block.end());
        }
    }

    Status status() const { return playout.status(now); }

    Playout playout{mono};
    WallTime now;
    std::vector<float> heard;
};

TEST_F(Playing, StartsOnTheSample) {
    EXPECT_EQ(status().phase, Phase::ready);
    playout.start(WallTime{1003ms});
    run_until(1s);
    EXPECT_EQ(status().phase, Phase::starting);
    EXPECT_EQ(status().position, at(10s));
    run_until(2s);
    EXPECT_EQ(std::ranges::find_if(heard, [](float sample) { return sample > 0; }) - heard.begin(),
              mono.frames_in(953ms));
    EXPECT_EQ(status().phase, Phase::playing);
    EXPECT_NEAR(to_seconds(status().position), 10.997, 1e-5);
    EXPECT_NEAR(to_seconds(playout.clock().time_of(at(11s))->time_since_epoch()), 2.003, 1e-5);
}

TEST_F(Playing, StopsOnThePositionWithoutAClickAndGoesOn) {
    playout.start(now);
    playout.stop_at(at(10'777'777us));
    run_until(2s);
    EXPECT_EQ(status().phase, Phase::ready);
    EXPECT_EQ(status().position, at(10'777'777us));
    playout.start(WallTime{3s});
    run_until(4s);
    EXPECT_NEAR(to_seconds(status().position), 11.777777, 1e-4);
    EXPECT_LT(largest_step(heard), 0.01);
}

TEST_F(Playing, StallsOnceAndWaitsForAReserve) {
    playout.set_supply({.until = at(11s), .has_picture = true});
    playout.start(now);
    run_until(2s);
    EXPECT_EQ(status().phase, Phase::stalled);
    playout.set_supply({.until = at(11200ms), .has_picture = true});
    run_until(3s);
    EXPECT_EQ(status().phase, Phase::stalled);
    EXPECT_LE(status().position, at(11s));
    playout.set_supply({.until = at(14s), .has_picture = true});
    run_until(4s);
    EXPECT_EQ(status().phase, Phase::playing);
    EXPECT_EQ(playout.stalls(), 1);
}

TEST_F(Playing, RunsOnInSilenceUntilThePictureEnds) {
    playout.set_supply({.until = forever, .has_picture = true, .film_end = at(16s)});
    playout.start(now);
    run_until(6s);
    EXPECT_EQ(status().phase, Phase::playing);
    run_until(7s);
    EXPECT_EQ(status().phase, Phase::ended);
    EXPECT_EQ(playout.sound_played(), 5s);
}

TEST_F(Playing, FollowsARateCurve) {
    playout.set_tempo({.curve = {{{at(11s), at(13500ms), 1.25}}}});
    playout.start(WallTime{100ms});
    run_until(4100ms);
    EXPECT_NEAR(to_seconds(status().position), 14.5, 0.025);
}

TEST_F(Playing, TheClockStandsWhileTheProcessHangs) {
    playout.start(WallTime{100ms});
    run_until(1s);
    now += 5s;
    EXPECT_NEAR(to_seconds(status().position), 10.95, 1e-5);
    run_until(7s);
    EXPECT_NEAR(to_seconds(status().position), 11.9, 1e-5);
}

TEST(Geometry, ReadsEachFormAndRefusesTheRest) {
    EXPECT_EQ(parse_geometry("320x180+5+-7")->corner, (Point{5, -7}));
    EXPECT_EQ(parse_geometry("320X180")->size, (Size{320, 180}));
    EXPECT_FALSE(parse_geometry("+1+2")->size);
    for (const char* bad : {"", "320", "0x5", "320x180+5", "axb"})
        EXPECT_FALSE(parse_geometry(bad)) << bad;
}

TEST(Geometry, FitsWithBarsOnEitherSide) {
    EXPECT_EQ(fit(2.0, {400, 400}), (Size{400, 200}));
    EXPECT_EQ(fit(0.5, {400, 400}), (Size{200, 400}));
}

}  // namespace
}  // namespace tutti::test
