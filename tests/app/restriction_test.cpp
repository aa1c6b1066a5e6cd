#include "tests/app/party.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;
using player::Phase;

class RestrictedRoom : public testing::Test {
protected:
    PeerOptions named(const std::string& name,
                      const SigningKey& key = SigningKey::generate()) const {
        return {.name = name,
                .film = Film{2h, 1},
                .start = at(100s),
                .credentials = {{key, print_of(hosts_key.public_key())}},
                .restricts = true};
    }
    WallTime now(const Guest& guest) const { return guest.node.local(party.now); }

    /// From now on, Ben's reports are changed on their way out.
    void forge(const std::function<void(Report&)>& change) {
        party.tap = [this, change](PeerId from, Datagram& datagram) {
            Envelope envelope = *unseal(datagram.bytes, {});
            Message message = *decode(envelope.payload);
            if (from != ben.node.id || !message.report.state) return;
            change(message.report);
            envelope.payload = encode(message);
            datagram.bytes = seal(envelope, {});
        };
    }

    const SigningKey hosts_key = SigningKey::generate();
    const SigningKey bens_key = SigningKey::generate();
    Party party{{.delay = 30ms, .jitter = 2ms}};
    Guest& ann = party.invite(named("Ann", hosts_key));
    Guest& ben = party.invite(named("Ben", bens_key));
    Guest& cat = party.invite(named("Cat"));
};

TEST_F(RestrictedRoom, OnlyTheHostAndThoseAppointedSteer) {
    party.weather.loss = 0.2;
    EXPECT_THAT(error_of([&] { party.steer(ben.node, Pause{}); }), HasSubstr("only the host"));
    EXPECT_THAT(error_of([&] { ben->handle_enqueue(now(ben), "u", "t"); }),
                HasSubstr("only the host"));
    EXPECT_THAT(error_of([&] { ben->handle_restriction(false); }), HasSubstr("only the host"));

    ann->handle_appointment(ben.node.id, true);
    party.run(2s);
    party.steer(ben.node, Pause{});
    ben->handle_enqueue(now(ben), "u", "t");
    party.run(2s);
    EXPECT_EQ(cat.player.phase, Phase::ready);

    // What Ben did stands, also for one who comes after he has been dismissed.
    ann->handle_appointment(ben.node.id, false);
    party.run(2s);
    const Guest& dan = party.invite(named("Dan"));
    party.run(3s);
    EXPECT_FALSE(party.outlook(ben).may_steer);
    EXPECT_EQ(party.skew(), 0s);
    for (const Guest& guest : party.guests) EXPECT_EQ(party.outlook(guest).queue.size(), 1);
    EXPECT_EQ(std::ranges::count(party.outlook(dan).friends, true, &Outlook::Friend::is_host), 1);

    ann->handle_restriction(false);
    party.run(2s);
    party.steer(cat.node, Resume{});
    party.run(2s);
    EXPECT_EQ(ann.player.phase, Phase::playing);
}

TEST_F(RestrictedRoom, NoForgeryMovesTheOthers) {
    const std::vector<std::function<void(StateReport&)>> lies{
        [](StateReport& state) { ++state.revision.counter; },
        [](StateReport& state) { ++state.revision.deferrals; },
        [](StateReport& state) {
            ++state.founder;
            state.founded -= 1h;
        }};
    const Warrant genuine = *ann->board().authority().warrant();
    Warrant self_made = genuine;
    self_made.signer = ben->overlay().incarnation();
    self_made.endorsement.key = bens_key.public_key();
    Warrant borrowed = genuine;
    borrowed.signer = self_made.signer;

    for (const auto& warrant :
         std::vector<std::optional<Warrant>>{{}, genuine, self_made, borrowed}) {
        for (const auto& lie : lies) {
            forge([&](Report& report) {
                lie(*report.state);
                report.state->position = at(5s);
                report.warrant = warrant;
            });
            party.run(2s);
        }
    }
    EXPECT_EQ(ann.cues + cat.cues, 2);
    EXPECT_EQ(cat->state()->revision, (Revision{0, 1}));
}

TEST_F(RestrictedRoom, NobodyLeadsTheOthersForwardWithAFalsePosition) {
    for (Guest* sleeper : {&ann, &cat}) sleeper->node.asleep = true;
    party.run(1s);
    for (Guest* sleeper : {&ann, &cat}) sleeper->node.asleep = false;
    forge([](Report& report) {
        report.state->position += 1h;
        report.round.for_each_tally([](Tally& tally) { tally.mean += 1h; });
    });
    party.run(20s);
    EXPECT_LT(ann.player.position, at(200s));
    EXPECT_LT(cat.player.position, at(200s));
}

TEST_F(RestrictedRoom, AHostWhoSleptCatchesUp) {
    party.run(5s);
    ann.node.asleep = true;
    party.run(10min);
    ann.node.asleep = false;
    ann->handle_sleep(10min);
    party.run(20s);
    EXPECT_LT(ms(party.skew()), 5);
    EXPECT_GT(ann.player.position, at(700s));
}

TEST_F(RestrictedRoom, NeitherACharterNorAnItemCanBeForged) {
    const Authority usurper({{bens_key, print_of(bens_key.public_key())}}, 1);
    Charter altered = ann->board().authority().charter();
    ++altered.serial;
    altered.is_restricted = false;
    forge([&](Report& report) {
        report.records = {encode_record(altered), encode_record(QueueItem{.id = 1}),
                          encode_record(usurper.endorsed({.id = 2}))};
    });
    party.run(3s);
    EXPECT_TRUE(party.outlook(cat).is_restricted);
    EXPECT_THAT(party.outlook(cat).queue, IsEmpty());
}

TEST_F(RestrictedRoom, ASeekStillWaitsAndRoundsStillAgree) {
    cat.load_time = 2s;
    party.steer(ann.node, SeekTo{at(600s)});
    ASSERT_TRUE(party.run_until(
        4s, [&] { return cat.player.phase == Phase::playing && cat.player.position > at(600s); }));
    EXPECT_NEAR(to_seconds(cat.player.position), 600, 0.02);
    ben.crystal = 1.0005;
    party.run(30s);
    EXPECT_EQ(ben->reference().agreed_among(), 3);
    EXPECT_LT(ms(party.skew()), 5);
}

TEST_F(RestrictedRoom, TheHostHoldsTheRoomForOneWhoKeepsStalling) {
    party.steer(ann.node, SetWaiting{true});
    party.run(1s);
    cat.starved = true;
    party.run(6s);
    EXPECT_THAT(ben.node.notices, Contains(HasSubstr("Cat keeps stalling, so the room holds")));
}

TEST_F(RestrictedRoom, AJoinerFindsItWithoutTheHost) {
    party.steer(ann.node, SeekTo{at(600s)});
    party.run(1s);
    ann.node.online = false;
    party.run(11s);
    const Guest& dan = party.invite(named("Dan"));
    party.run(2s);
    EXPECT_NEAR(ms(dan.player.position - ben.player.position), 0, 3);
}

}  // namespace
}  // namespace tutti::test
