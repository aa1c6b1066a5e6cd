#include <set>

#include "sync/wire/relay.h"
#include "tests/app/party.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;
using player::Phase;

class GoodCompany : public ThreeFriends {
protected:
    WallTime now(const Guest& guest) const { return guest.node.local(party.now); }
    void say(Guest& guest, const std::string& text) const { guest->handle_chat(now(guest), text); }
    void enqueue(Guest& guest, const std::string& title) const {
        guest->handle_enqueue(now(guest), "https://films.example/" + title, title);
    }

    std::vector<std::string> chat(const Guest& guest) const {
        std::vector<std::string> texts;
        for (const auto& line : party.outlook(guest).chat) texts.push_back(line.text);
        return texts;
    }
    std::vector<std::string> queue(const Guest& guest) const {
        std::vector<std::string> titles;
        for (const auto& item : party.outlook(guest).queue) titles.push_back(item.title);
        return titles;
    }
    static std::string playing(const Guest& guest) {
        const QueueItem* item = guest->board().queue().find(guest.item);
        return item != nullptr ? item->title : "";
    }
    Outlook::Friend seen_by_ann(const Guest& guest) const {
        const auto friends = party.outlook(ann).friends;
        return *std::ranges::find(friends, guest.node.id, &Outlook::Friend::id);
    }
};

TEST_F(GoodCompany, LinesSaidAtOnceEndInOneOrderDespiteLoss) {
    party.weather = {.delay = 30ms, .jitter = 40ms, .loss = 0.4, .duplication = 0.2};
    for (int round = 0; round < 10; ++round) {
        for (Guest& guest : party.guests) say(guest, fmt::format("{} {}", guest.node.id, round));
        party.run(20ms);
    }
    party.run(8s);
    EXPECT_EQ(chat(ann).size(), 30);
    EXPECT_EQ(chat(ben), chat(ann));
    EXPECT_EQ(chat(cat), chat(ann));
    EXPECT_EQ(std::ranges::count(cat.node.notices, "Ann says: 1 7"), 1);
    EXPECT_EQ(std::ranges::count(party.outlook(ben).chat, true, &Outlook::Line::is_own), 10);
}

TEST_F(GoodCompany, AJoinerGetsTheHistoryWithoutNotices) {
    for (int line = 0; line < 230; ++line) say(line % 2 == 0 ? ann : ben, std::to_string(line));
    party.run(3s);
    Guest& dan = party.guests.emplace_back(party.join(named("Dan")));
    say(dan, "hello");
    party.run(2s);
    EXPECT_EQ(chat(dan).size(), 200);
    EXPECT_EQ(chat(dan), chat(cat));
    EXPECT_EQ(chat(dan).back(), "hello");
    EXPECT_THAT(dan.node.notices, Not(Contains(HasSubstr("says"))));
}

TEST_F(GoodCompany, TheLongestRecordsFitIntoADatagram) {
    std::size_t largest = 0;
    party.tap = [&](PeerId, Datagram& datagram) {
        largest = std::max(largest, datagram.bytes.size());
    };
    PeerOptions options = named(std::string(max_name_bytes, 'n'));
    options.credentials = {SigningKey::generate()};
    Guest& dan = party.invite(options);
    for (int count = 0; count < 5; ++count) {
        say(dan, std::string(max_chat_bytes, 'x'));
        dan->handle_enqueue(now(dan), std::string(max_item_url_bytes, 'u'), std::string(200, 't'));
    }
    party.run(3s);
    EXPECT_EQ(chat(ann).size() + queue(ann).size(), 10);
    EXPECT_LE(largest, relay::max_payload);
}

TEST_F(GoodCompany, APeerOfTheFirstReleaseStillChats) {
    // A fourth guest is made to speak as one, and we listen in on what it is sent.
    Guest& old = party.guests.emplace_back(party.join(named("Old")));
    const RoomKey key{};
    std::optional<ChatLine> line;
    std::optional<std::uint64_t> receipt;
    std::set<std::string> heard;
    party.tap = [&](PeerId from, Datagram& datagram) {
        Envelope envelope = *unseal(datagram.bytes, key);
        Message message = *decode(envelope.payload);
        Report& report = message.report;
        if (datagram.route.address.port == old.node.id && report.chat) {
            heard.insert(report.chat->text);
            receipt = report.chat->key;
        }
        if (from != old.node.id || !report.condition) return;
        report.condition->bearing.reset();
        report.chat = line;
        report.chat_receipt = receipt;
        envelope.payload = encode(message);
        datagram.bytes = seal(envelope, key);
    };
    party.run(2s);
    line = {77, "Old", "hello"};
    party.run(2s);
    say(ann, "one");
    say(ann, "two");
    party.run(5s);
    EXPECT_THAT(chat(ben), ElementsAre("hello", "one", "two"));
    EXPECT_THAT(heard, AllOf(Contains("one"), Contains("two")));
    EXPECT_LT(ms(party.skew()), 3);
}

TEST_F(GoodCompany, FriendsSeeHowEachIsDoing) {
    EXPECT_EQ(seen_by_ann(ben).presence, Presence::in_sync);
    ben.starved = true;
    cat.node.online = false;
    party.run(2s);
    EXPECT_EQ(seen_by_ann(ben).presence, Presence::buffering);
    ben.starved = false;
    party.run(3s);
    EXPECT_EQ(seen_by_ann(ben).presence, Presence::catching_up);
    EXPECT_GT(seen_by_ann(ben).gap, 500ms);
    EXPECT_EQ(seen_by_ann(cat).presence, Presence::away);
    EXPECT_TRUE(party.outlook(cat).is_cut_off);
}

TEST_F(GoodCompany, AnyoneUndoesTheLastSeek) {
    party.steer(ben.node, Pause{});
    party.run(1s);
    EXPECT_FALSE(party.outlook(ann).undo);
    const MediaTime before = ann.player.position;
    party.steer(ben.node, SeekTo{at(600s)});
    party.run(1s);
    EXPECT_EQ(party.outlook(cat).undo->who, "Ben");
    cat->handle_undo(now(cat));
    party.run(1s);
    EXPECT_EQ(ann.player.position, before);
}

TEST_F(GoodCompany, AReadyCheckEndsInACountdownToOneInstant) {
    party.weather.loss = 0.2;
    party.steer(ann.node, AskIfReady{});
    party.run(2s);
    ben->handle_ready(true);
    party.run(20s);
    EXPECT_THAT(party.outlook(ann).check->awaited, ElementsAre("Cat"));
    cat->handle_ready(true);
    ASSERT_TRUE(
        party.run_until(5s, [&] { return party.outlook(ann).check->starts_at.has_value(); }));
    party.run(2900ms);
    for (const Guest& guest : party.guests) EXPECT_NE(guest.player.phase, Phase::playing);
    party.run(200ms);
    for (const Guest& guest : party.guests) EXPECT_EQ(guest.player.phase, Phase::playing);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_FALSE(party.outlook(ben).check);
}

TEST_F(GoodCompany, ThoseWhoAreAwayDoNotBlockAReadyCheck) {
    Guest& dan = party.invite(named("Dan"));
    party.steer(ann.node, AskIfReady{});
    party.run(1s);
    ann.node.online = ben.node.online = false;
    cat->handle_stepping_out(true);
    dan->handle_ready(true);
    party.run(9s);
    EXPECT_EQ(dan.player.phase, Phase::playing);
}

TEST_F(GoodCompany, ADropoutDoesNotEndAReadyCheck) {
    party.steer(ann.node, AskIfReady{});
    party.run(1s);
    ben->handle_ready(true);
    for (Guest* guest : {&ann, &ben}) {
        for (const Duration outage : {3s, 6s, 15s}) {
            guest->node.online = false;
            party.run(outage);
            guest->node.online = true;
            party.run(20s);
            ASSERT_TRUE(party.outlook(ann).check) << guest->node.id << " " << ms(outage);
            EXPECT_THAT(party.outlook(ann).check->awaited, ElementsAre("Cat"));
        }
    }
}

TEST_F(GoodCompany, ACountdownCanBeCalledOff) {
    party.steer(ann.node, AskIfReady{});
    party.run(1s);
    ben->handle_ready(true);
    cat->handle_ready(true);
    party.run(1s);
    party.steer(ben.node, CallOff{});
    party.run(5s);
    EXPECT_EQ(ann.player.phase, Phase::ready);
    EXPECT_FALSE(party.outlook(ann).check);
}

TEST_F(GoodCompany, TheQueueIsOneListAndAdvancesOnce) {
    party.weather.loss = 0.2;
    enqueue(ann, "a");
    party.run(100ms);
    enqueue(ben, "b");
    enqueue(cat, "c");
    enqueue(cat, "d");
    party.run(3s);
    EXPECT_EQ(queue(ann), queue(cat));
    ben->handle_dequeue(party.outlook(ben).queue.back().id);
    ben->handle_play(now(ben), {});
    party.run(3s);
    const std::vector<std::string> rest = queue(cat);
    ASSERT_EQ(rest.size(), 2);
    EXPECT_EQ(playing(cat), "a");

    party.run(62s);
    for (const Guest& guest : party.guests) {
        EXPECT_EQ(playing(guest), rest[0]);
        EXPECT_THAT(queue(guest), ElementsAre(rest[1]));
    }
    const Guest& dan = party.invite(named("Dan"));
    party.run(5s);
    EXPECT_EQ(playing(dan), rest[0]);
    EXPECT_LT(ms(party.skew()), 5);
}

TEST_F(GoodCompany, TheNextFilmWaitsForThoseWhoOpenItButNotForThoseWhoCannot) {
    ben.open_time = 2s;
    cat.can_open = false;
    enqueue(ann, "a");
    ann->handle_play(now(ann), {});
    ASSERT_TRUE(
        party.run_until(4s, [&] { return ben.item != 0 && ben.player.phase == Phase::playing; }));
    EXPECT_NEAR(to_seconds(ben.player.position), 0, 0.02);
    EXPECT_NEAR(to_seconds(ann.player.position), 0, 0.02);
    EXPECT_EQ(seen_by_ann(cat).presence, Presence::away);
}

TEST_F(GoodCompany, AnItemThatNobodyCanOpenIsSkipped) {
    for (Guest& guest : party.guests) guest.can_open = false;
    enqueue(ann, "a");
    enqueue(ann, "b");
    ann->handle_play(now(ann), {});
    party.run(3s);
    EXPECT_THAT(queue(cat), IsEmpty());
}

TEST_F(GoodCompany, OneWhoIsCutOffSkipsNothingForTheOthers) {
    enqueue(ann, "a");
    enqueue(ann, "b");
    party.run(1s);
    ben.node.online = ben.can_open = false;
    party.run(40s);
    ben->handle_failure(0);
    party.run(5s);
    EXPECT_FALSE(ben->has_more());
    ben.node.online = true;
    ASSERT_TRUE(party.run_until(60s, [&] { return ben->others() == 2; }));
    party.run(5s);
    EXPECT_EQ(ann.item, 0);
    EXPECT_THAT(queue(ann), ElementsAre("a", "b"));
}

TEST_F(GoodCompany, OneWhoPlaysOnAloneSkipsFailuresAgain) {
    enqueue(ann, "a");
    ben.node.online = cat.node.online = false;
    party.run(11min);
    ann->handle_failure(0);
    party.run(5s);
    EXPECT_EQ(playing(ann), "a");
}

TEST_F(GoodCompany, OneWhoStepsOutWatchesAloneAndRejoins) {
    const MediaTime before = ann.player.position;
    ben->handle_stepping_out(true);
    party.steer(ben.node, SeekTo{at(900s)});
    party.run(10s);
    EXPECT_NEAR(to_seconds(ben.player.position), 910, 0.5);
    EXPECT_NEAR(to_seconds(ann.player.position - before), 10, 0.01);
    EXPECT_EQ(seen_by_ann(ben).presence, Presence::away);

    party.steer(ben.node, Pause{});
    party.steer(ann.node, SeekTo{at(20s)});
    party.run(2s);
    EXPECT_EQ(ben.player.phase, Phase::ready);
    EXPECT_EQ(ann->state()->revision.deferrals, 0);
    ben->handle_stepping_out(false);
    party.run(3s);
    EXPECT_LT(ms(party.skew()), 3);
    EXPECT_EQ(ann.cues, 2);
}

}  // namespace
}  // namespace tutti::test
