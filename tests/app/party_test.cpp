#include "tests/app/party.h"

#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;
using player::Phase;

TEST_F(ThreeFriends, JoinersStartInStepAndMoveNobody) {
    EXPECT_EQ(cat.player.phase, Phase::playing);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_NEAR(to_seconds(ann.player.position), 105.83, 0.02);
    EXPECT_EQ(ann.cues + ben.cues + cat.cues, 3);
    EXPECT_THAT(ann.node.notices, ElementsAre("Ben is here", "Cat is here"));
}

TEST_F(ThreeFriends, ASlowJoinerAimsFartherAhead) {
    Guest& dan = party.guests.emplace_back(party.join(named("Dan")));
    dan.load_time = 3s;
    party.run(9s);
    EXPECT_EQ(dan.cues, 2);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_LE(ann.most_bend, 0.005);
}

TEST_F(ThreeFriends, AllPauseOnOnePositionAndResumeTogether) {
    party.steer(ben.node, Pause{});
    party.run(1s);
    EXPECT_EQ(party.skew(), 0s);
    EXPECT_EQ(ann.player.phase, Phase::ready);
    EXPECT_THAT(ann.node.notices, Contains("Ben paused at 1:45"));

    const Guest& dan = party.invite(named("Dan"));
    EXPECT_EQ(party.skew(), 0s);
    party.steer(dan.node, TogglePause{});
    party.run(1s);
    EXPECT_EQ(ann.player.phase, Phase::playing);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_EQ(ann.cues, 1);
}

TEST_F(ThreeFriends, AStartWaitsForASoundDeviceOnlyIfThatRests) {
    ben.device_open_time = 190ms;
    for (const Guest* resumer : {&ann, &ben}) {
        for (const Duration pause : {25s, 5s}) {
            party.run(1s);
            party.steer(cat.node, Pause{});
            party.run(pause);
            EXPECT_EQ(ben.has_device_open, pause == 5s);
            const MediaTime paused_at = ben.player.position;
            party.steer(resumer->node, Resume{});
            party.run(1s);
            EXPECT_LT(ms(party.skew()), 3);
            EXPECT_NEAR(ms(ben.player.position - paused_at), pause == 5s ? 820 : 620, 60);
        }
    }
}

TEST_F(ThreeFriends, NobodyWaitsForTheSoundDeviceOfOneWhoIsOut) {
    ben.device_open_time = 190ms;
    ben->handle_stepping_out(true);
    party.steer(ben.node, Pause{});
    party.run(25s);
    EXPECT_FALSE(ben.has_device_open);
    const MediaTime pressed_at = ann.player.position;
    party.steer(ann.node, Pause{});
    party.run(1s);
    EXPECT_LT(ms(ann.player.position - pressed_at), 200);
}

TEST_F(ThreeFriends, OneWhoHearsOfAStartLateMissesNoFilm) {
    party.steer(ann.node, Pause{});
    party.run(1s);
    const int cues = ben.cues;
    ben.node.online = false;
    party.steer(ann.node, Resume{});
    party.run(300ms);
    ben.node.online = true;
    party.run(1s);
    EXPECT_EQ(ben.player.phase, Phase::playing);
    EXPECT_GT(ms(party.skew()), 30);
    party.run(15s);
    EXPECT_LT(ms(party.skew()), 5);
    EXPECT_EQ(ben.cues, cues);
}

TEST_F(ThreeFriends, APauseGetsThroughHeavyLoss) {
    party.weather.loss = 0.7;
    party.steer(cat.node, Pause{});
    party.run(8s);
    EXPECT_EQ(party.skew(), 0s);
    for (const Guest& guest : party.guests)
        EXPECT_EQ(guest.node.peer.state()->revision, (Revision{1, 3}));
}

TEST_F(ThreeFriends, TwoSeeksAtOnceEndInOnePlace) {
    party.steer(ben.node, SeekTo{at(600s)});
    party.steer(cat.node, SeekTo{at(20s)});
    party.run(1500ms);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_NEAR(to_seconds(cat.player.position), 601, 0.1);
}

TEST_F(ThreeFriends, ASeekWaitsForTheSlowestAndSkipsNoFilm) {
    ben.load_time = 1500ms;
    cat.load_time = 2500ms;
    party.steer(ann.node, SeekTo{at(600s)});
    ASSERT_TRUE(party.run_until(
        4s, [&] { return cat.player.phase == Phase::playing && cat.player.position > at(600s); }));
    EXPECT_NEAR(to_seconds(cat.player.position), 600, 0.02);
    party.run(100ms);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_EQ(cat.cues, 2);
    EXPECT_THAT(ann.node.notices, ElementsAre(HasSubstr("is here"), HasSubstr("is here"),
                                              "the room is waiting for Ben and Cat"));
    EXPECT_THAT(cat.node.notices, Contains("Ann went to 10:00"));
}

TEST_F(ThreeFriends, ASeekDoesNotWaitForEver) {
    cat.starved = true;
    party.steer(ann.node, SeekTo{at(600s)});
    party.run(8s);
    EXPECT_NEAR(to_seconds(ann.player.position), 601.5, 0.2);
}

TEST_F(ThreeFriends, APauseAllowsForTheSlowestSpeakers) {
    cat.player.latency = 400ms;
    party.run(1s);
    party.steer(ann.node, Pause{});
    EXPECT_GT(ann.node.peer.state()->at, ann.node.local(party.now) + 430ms);
}

TEST_F(ThreeFriends, ASecondRoomUnderTheSameKeyGivesWayToTheFirst) {
    party.connected = [](int from, int to) { return from != 4 && to != 4; };
    Guest& dan = party.invite(named("Dan"));
    party.steer(dan.node, SeekTo{at(5s)});  // still joining
    party.run(2s);
    EXPECT_NEAR(to_seconds(dan.player.position), 6.8, 0.2);

    party.connected = [](int, int) { return true; };
    party.run(5s);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_EQ(ann.cues, 1);
}

TEST_F(ThreeFriends, QuickStepsAddUpAndStayInsideTheFilm) {
    const MediaTime before = party.reference(ann.node);
    for (int press = 0; press < 3; ++press) party.steer(ann.node, SeekBy{5s});
    EXPECT_EQ(ann.node.peer.state()->position, before + 15s);
    party.steer(ann.node, SeekBy{-1h});
    EXPECT_EQ(ann.node.peer.state()->position, at(0s));
    party.steer(ann.node, SeekBy{3h});
    EXPECT_EQ(ann.node.peer.state()->position, at(2h));
}

TEST_F(ThreeFriends, SpeedIsSharedWithoutASeek) {
    party.steer(ann.node, SetSpeed{1.5});
    party.run(5s);
    EXPECT_NEAR(cat.player.rate, 1.5, 0.01);
    EXPECT_LT(ms(party.skew()), 5);
    EXPECT_EQ(cat.cues, 1);
}

TEST_F(ThreeFriends, OneWhoStallsCatchesUpAlone) {
    ben.starved = true;
    party.run(3s);
    ben.starved = false;
    party.run(22s);
    EXPECT_LT(ms(party.skew()), 4);
    EXPECT_EQ(ben.cues, 1);
    EXPECT_LE(ann.most_bend, 0.005);
}

TEST_F(ThreeFriends, TheJumpMethodSkipsOrPausesAndNeverBendsTheTempo) {
    ben.follower = app::Follower(amp::Method::jump);
    party.run(2s);
    const int cues = ben.cues;
    for (const Duration shift : {-1s, 1s}) {
        ben.player.position += shift;
        party.run(3s);
        EXPECT_LT(ms(party.skew()), 4);
    }
    EXPECT_EQ(ben.follower.jumps(), 2);
    EXPECT_EQ(ben.cues, cues + 1);
    EXPECT_LE(ben.most_bend, 0.0051);
}

TEST_F(ThreeFriends, OneWhoWasCutOffJumpsAndRewindsNobody) {
    const MediaTime before = ann.player.position;
    ben.node.online = false;
    ben.starved = true;
    party.run(15s);
    ben.starved = false;
    party.run(5s);
    ben.node.online = true;
    party.run(10s);
    EXPECT_LT(ms(party.skew()), 4);
    EXPECT_NEAR(to_seconds(ann.player.position - before), 30, 0.01);
    EXPECT_EQ(ann.cues, 1);
    EXPECT_GT(ben.follower.jumps(), 0);
}

TEST_F(ThreeFriends, ARoomWhereAllStallWaitsForThem) {
    const MediaTime before = ann.player.position;
    for (Guest& guest : party.guests) guest.starved = true;
    party.run(40s);
    for (Guest& guest : party.guests) guest.starved = false;
    party.run(20s);
    EXPECT_LT(ms(party.skew()), 4);
    EXPECT_NEAR(to_seconds(ann.player.position - before), 20, 1);
    EXPECT_EQ(ann.cues, 1);
}

TEST_F(ThreeFriends, AViewerWithAnotherFilmIsToldSo) {
    EXPECT_THAT(party.invite({.film = sync::Film{90min, 2}}).node.notices,
                Contains(HasSubstr("it lasts 1:30:00 and theirs 2:00:00")));
    EXPECT_THAT(party.invite({.film = sync::Film{2h, 2}}).node.notices,
                Contains(HasSubstr("another encoding")));
    EXPECT_THAT(cat.node.notices, Not(Contains(HasSubstr("differs"))));
}

TEST_F(ThreeFriends, AnotherKeyLeadsNowhere) {
    const Network::Node& stranger = party.join(named("Eve"), 9);
    party.run(5s);
    EXPECT_EQ(ann.node.peer.others(), 2);
    EXPECT_THAT(stranger.notices, ElementsAre(HasSubstr("nobody")));
}

TEST(LiveRoom, StaysInsideTheWindow) {
    Party party;
    Guest& ann = party.invite({.start = at(1000s)});
    party.invite();
    const WallTime began = party.now;
    const auto edge = [&] { return at(1010s) + (party.now - began); };
    const auto run = [&](Duration span) {
        party.run_until(span, [&] {
            for (const auto& node : party.nodes)
                node->peer.handle_live_window(node->local(party.now), edge() - 30s, edge());
            return false;
        });
    };
    party.steer(ann.node, SetSpeed{2});
    run(20s);
    EXPECT_EQ(ann.node.peer.state()->speed, 1);
    EXPECT_NEAR(to_seconds(ann.player.position - edge()), 0, 0.3);

    party.steer(ann.node, Pause{});
    run(100s);
    party.steer(ann.node, Resume{});
    run(2s);
    EXPECT_NEAR(to_seconds(ann.player.position - edge()), -30, 0.6);
    EXPECT_LT(ms(party.skew()), 3);
}

TEST(LoneViewer, LosesNoFilmToAStallOrASlowSeek) {
    Party party;
    Guest& ann = party.invite();
    ann.starved = true;
    party.run(20s);
    ann.starved = false;
    party.run(1s);
    EXPECT_NEAR(to_seconds(ann.player.position), 2.83, 0.02);

    ann.load_time = 4s;
    party.steer(ann.node, SeekTo{at(60s)});
    party.run(5s);
    EXPECT_NEAR(to_seconds(ann.player.position), 60.93, 0.02);
    EXPECT_EQ(ann.most_bend, 0);
}

}  // namespace
}  // namespace tutti::test
