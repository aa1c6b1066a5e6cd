#include <ranges>

#include "tests/app/party.h"
#include "tests/support/expect.h"

// Rooms on networks and machines that misbehave.

namespace tutti::test {
namespace {

using namespace sync;
using player::Phase;

TEST_F(ThreeFriends, OneLaggyLinkRewindsNobody) {
    const MediaTime before = ann.player.position;
    party.has_relay = true;
    party.connected = [](int from, int to) { return from != 3 && to != 3; };
    party.weather = {.delay = 200ms, .jitter = 300ms, .loss = 0.2};
    MediaTime last = before;
    EXPECT_FALSE(party.run_until(
        60s, [&] { return ann.player.position < std::exchange(last, ann.player.position); }));
    EXPECT_NEAR(to_seconds(ann.player.position - before), 60, 0.1);
    EXPECT_EQ(ann.cues + ben.cues + cat.cues, 3);
}

TEST_F(ThreeFriends, ALostPauseIsRepairedOnce) {
    party.connected = [](int, int to) { return to != 3; };
    party.steer(ann.node, Pause{});
    party.run(2s);
    EXPECT_EQ(cat.player.phase, Phase::playing);
    party.connected = [](int, int) { return true; };
    party.run(500ms);
    EXPECT_EQ(party.skew(), 0s);
    party.run(20s);
    EXPECT_EQ(ann.node.peer.state()->revision, (Revision{1, 1}));
    EXPECT_EQ(std::ranges::count(cat.node.notices, "Ann paused at 1:45"), 1);
}

TEST(TwoFriends, TheOneWhoWasCutOffComesToTheOther) {
    for (const bool first_stalls : {true, false}) {
        Party party;
        Guest& ann = party.invite();
        Guest& ben = party.invite();
        Guest& unlucky = first_stalls ? ann : ben;
        const Guest& lucky = first_stalls ? ben : ann;
        const MediaTime before = lucky.player.position;
        unlucky.node.online = false;
        party.run(11s);
        unlucky.starved = true;
        party.run(7s);
        unlucky.starved = false;
        party.run(2s);
        unlucky.node.online = true;
        party.run(10s);
        EXPECT_LT(ms(party.skew()), 4);
        EXPECT_NEAR(to_seconds(lucky.player.position - before), 30, 0.01);
    }
}

TEST(TwoFriends, OneWhoStallsDoesNotRewindOneWhoIsCatchingUp) {
    Party party;
    Guest& ann = party.invite();
    Guest& ben = party.invite();
    ben.starved = true;
    ann.player.position -= 500ms;
    const MediaTime before = ann.player.position;
    party.run(20s);
    EXPECT_GT(ann.player.position, before + 19'990ms);
    EXPECT_EQ(ann.cues, 1);
}

TEST_F(ThreeFriends, ChatWaitsForOneWhoIsAway) {
    cat.node.online = false;
    ann.node.peer.handle_chat(ann.node.local(party.now), "back soon?");
    party.run(15s);
    cat.node.online = true;
    party.run(5s);
    EXPECT_EQ(cat.node.peer.chat().size(), 1);
}

TEST_F(ThreeFriends, ASplitHealsWithoutRewindingTheHalfThatWentOn) {
    party.invite(named("Dan"));
    const MediaTime before = cat.player.position;
    party.connected = [](int from, int to) { return (from <= 2) == (to <= 2); };
    party.run(15s);
    ann.starved = ben.starved = true;
    party.run(20s);
    ann.starved = ben.starved = false;
    party.run(10s);
    ASSERT_GT(party.skew(), 15s);
    party.connected = [](int, int) { return true; };
    party.run(15s);
    EXPECT_LT(ms(party.skew()), 4);
    EXPECT_NEAR(to_seconds(cat.player.position - before), 60, 0.02);
}

TEST_F(ThreeFriends, TheRoomOutlivesItsFirstViewer) {
    ann.node.online = false;
    ben.crystal = 1.0005;
    party.run(60s);
    EXPECT_EQ(ben.node.peer.reference().agreed_among(), 2);
    EXPECT_LT(ms(abs(ben.player.position - cat.player.position)), 5);
    EXPECT_THAT(cat.node.notices, Contains("Ann no longer answers"));
}

TEST_F(ThreeFriends, ALaptopThatSleptComesBackAndMovesNobody) {
    for (const Duration sleep : {Duration{2s}, Duration{8s}, Duration{10min}}) {
        const MediaTime before = ben.player.position;
        ann.node.asleep = true;
        party.run(sleep);
        ann.node.asleep = false;
        party.run(20s);
        EXPECT_LT(ms(party.skew()), 5);
        EXPECT_NEAR(ms(ben.player.position - before), ms(sleep + 20s), 20 + ms(sleep) / 1000);
    }
    EXPECT_EQ(ben.cues + cat.cues, 2);
}

TEST_F(ThreeFriends, TwoHoursOfDriftingClocksChangeNothing) {
    party.weather = {.delay = 30ms, .jitter = 10ms, .loss = 0.01};
    ann.crystal = 1.0001;
    ben.node.drift = 80e-6;
    cat.node.drift = -50e-6;
    const MediaTime before = party.reference(ann.node);
    EXPECT_FALSE(party.run_until(2h, [&] { return party.skew() >= 10ms; }));
    EXPECT_NEAR(to_seconds(party.reference(ann.node) - before), 7200, 7.2);
    EXPECT_EQ(ann.plans + ben.plans + cat.plans, 0);
}

TEST_F(ThreeFriends, APauseOfAnHourEndsInStep) {
    ben.node.drift = 100e-6;
    party.steer(ann.node, Pause{});
    party.run(1h);
    party.steer(cat.node, Resume{});
    party.run(1s);
    EXPECT_EQ(ann.player.phase, Phase::playing);
    EXPECT_LT(ms(party.skew()), 3);
}

TEST_F(ThreeFriends, TheRoomGoesOnWithoutOneWhoKeepsStallingUnlessItChoosesToWait) {
    const auto stall = [this] {
        cat.starved = true;
        party.run(300ms);
        cat.starved = false;
        party.run(3s);
    };
    for (int count = 0; count < 3; ++count) stall();
    EXPECT_THAT(ann.node.notices, Contains(HasSubstr("Cat keeps stalling; the room goes on")));
    EXPECT_EQ(ann.cues, 1);

    party.steer(ben.node, SetWaiting{true});
    party.run(1s);
    const MediaTime before = ann.player.position;
    cat.buffer = 1s;
    stall();
    party.run(5s);
    EXPECT_GE(ann.player.position, before);
    EXPECT_LT(ann.player.position, before + 300ms);
    EXPECT_THAT(ann.node.peer.awaited(ann.node.local(party.now)), ElementsAre("Cat"));
    cat.buffer = 20s;
    party.run(3s);
    EXPECT_EQ(ann.player.phase, Phase::playing);
    EXPECT_LT(ms(party.skew()), 3);

    cat.buffer = 1s;
    stall();
    party.run(24s);
    EXPECT_EQ(ann.player.phase, Phase::playing) << "a hold is bounded";
}

TEST_F(ThreeFriends, OneWhoCannotSpeedUpWeighsMoreWithinABound) {
    const auto weight = [this] {
        return cat.node.peer.reference()
            .own_tally(cat.node.local(party.now), *cat.node.peer.state())
            .weight;
    };
    EXPECT_EQ(weight(), 1);
    cat.buffer = 0s;
    party.run(100ms);
    EXPECT_EQ(weight(), most_weight);
}

TEST_F(ThreeFriends, AbsurdPositionsFromAMemberDragNobody) {
    for (const PeerId liar : {PeerId{1}, PeerId{3}}) {
        for (const Duration lie : {Duration{-100s}, Duration{1h}}) {
            party.tap = [=](PeerId from, Datagram& datagram) {
                Envelope envelope = *unseal(datagram.bytes, {});
                Message message = *decode(envelope.payload);
                if (from != liar || !message.report.state) return;
                message.report.state->position += lie;
                message.report.round.for_each_tally([=](Tally& tally) { tally.mean += lie; });
                envelope.payload = encode(message);
                datagram.bytes = seal(envelope, {});
            };
            const MediaTime before = ben.player.position;
            party.run(30s);
            EXPECT_NEAR(to_seconds(ben.player.position - before), 30, 0.02);
        }
    }
    EXPECT_EQ(ben.cues, 1);
}

TEST_F(ThreeFriends, AStartInTheFarFutureFreezesNobody) {
    party.tap = [](PeerId from, Datagram& datagram) {
        Envelope envelope = *unseal(datagram.bytes, {});
        Message message = *decode(envelope.payload);
        if (from != 3 || !message.report.state) return;
        message.report.state->at += 24h;
        ++message.report.state->revision.counter;
        envelope.payload = encode(message);
        datagram.bytes = seal(envelope, {});
    };
    party.run(10s);
    EXPECT_EQ(ann.node.peer.state()->revision.counter, 0);
}

TEST_F(ThreeFriends, RecordedCommandsDoNothing) {
    std::vector<Datagram> recording;
    party.tap = [&](PeerId from, Datagram& datagram) {
        if (from == 2) recording.push_back(datagram);
    };
    party.steer(ben.node, Pause{});
    party.run(1s);
    party.tap = {};
    party.steer(ann.node, Resume{});
    Network::Node& newcomer = party.add();
    newcomer.online = false;
    newcomer.peer.handle_contacts(newcomer.local(party.now), 4,
                                  std::make_shared<const std::vector<Contact>>());
    for (Network::Node* node : {&ann.node, &newcomer}) {
        for (const Datagram& datagram : recording)
            node->peer.handle_datagram(node->local(party.now), {ben.node.address()},
                                       datagram.bytes);
        EXPECT_FALSE(node->peer.state()->paused);
    }
    EXPECT_TRUE(newcomer.peer.overlay().is_alone());
}

TEST_F(ThreeFriends, ChatArrivesOnceInOrderAndAsText) {
    party.weather.loss = 0.3;
    party.connected = [](int from, int to) {
        return from + to != 4;
    };  // Ann reaches Cat through Ben
    ann.node.peer.handle_chat(ann.node.local(party.now), "one");
    ann.node.peer.handle_chat(ann.node.local(party.now), "\x1b[2Jtwo");
    ann.node.peer.handle_chat(ann.node.local(party.now), std::string(9999, 'x'));
    party.run(10s);
    const auto& chat = cat.node.peer.chat();
    ASSERT_EQ(chat.size(), 3);
    EXPECT_EQ(chat[0].name + ": " + chat[0].text, "Ann: one");
    EXPECT_EQ(chat[1].text, "\uFFFD[2Jtwo");
    EXPECT_EQ(chat[2].text.size(), max_chat_bytes);
    EXPECT_EQ(ann.node.peer.chat(), chat);
}

TEST(Crowd, KeepsFewNeighboursAndFollowsASeekThroughChurn) {
    Party party({.delay = 30ms, .jitter = 5ms, .loss = 0.02});
    for (int count = 0; count < 60; ++count) {
        party.guests.emplace_back(party.join());
        party.run(300ms);
    }
    party.introduce_all();
    for (std::size_t gone = 0; gone < 20; ++gone) party.guests[gone].node.online = false;
    party.run(20s);
    party.steer(party.guests.back().node, SeekTo{at(600s)});
    party.run(10s);
    for (const Guest& guest : party.guests | std::views::drop(20)) {
        EXPECT_LE(guest.node.peer.overlay().neighbours().size(), 12);
        EXPECT_EQ(guest.node.peer.reference().agreed_among(), 40);
        EXPECT_NEAR(ms(guest.player.position - party.guests.back().player.position), 0, 10);
    }
}

}  // namespace
}  // namespace tutti::test
