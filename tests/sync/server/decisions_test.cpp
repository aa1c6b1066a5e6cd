#include "sync/server/gate.h"
#include "sync/server/stun_responder.h"
#include "sync/server/switchboard.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;
using Reason = relay::Refused::Reason;

template <typename Attempt>
int successes(int attempts, Attempt attempt) {
    int count = 0;
    while (attempts-- > 0) count += attempt() ? 1 : 0;
    return count;
}

class Switching : public testing::Test {
protected:
    using Sent = std::vector<std::pair<Link, relay::Packet>>;

    static Sent sent(const Switchboard::Actions& actions) {
        Sent packets;
        for (const auto& action : actions) {
            if (const auto* send = std::get_if<Switchboard::Send>(&action))
                packets.emplace_back(send->link, relay::decode(send->bytes).value());
        }
        return packets;
    }

    relay::Cookie cookie_of(const Link& link) {
        const Sent answer = sent(board->handle_packet(link, relay::Bind{}, now));
        return std::get<relay::Challenge>(answer.at(0).second).cookie;
    }

    bool is_accepted(const Link& link, const relay::Cookie& cookie) {
        return std::holds_alternative<Switchboard::LookUp>(
            board->handle_packet(link, relay::Bind{{}, cookie}, now).at(0));
    }

    void bind(const Link& link, const Seat& seat) {
        EXPECT_EQ(sent(board->handle_lookup({link}, seat, now)), (Sent{{link, relay::Bound{}}}));
    }

    Sent say(const Link& from, PeerId to, std::size_t size = 1) {
        return sent(board->handle_packet(from, relay::Data{to, Bytes(size)}, now));
    }

    const Link ann{{"192.0.2.1", 1}};
    const Link bob{{"192.0.2.2", 2}};
    const Link cat{{"192.0.2.3", 3}};
    const Sent ann_is_unbound{{ann, relay::Refused{Reason::unbound}}};
    WallTime now{100h};
    Metrics metrics;
    std::optional<Switchboard> board{std::in_place, RelayLimits{}, Secret{}, metrics};
};

TEST_F(Switching, ACookieIsGoodForOneAddressAndSomeMinutes) {
    const relay::Cookie cookie = cookie_of(ann);
    EXPECT_FALSE(is_accepted(bob, cookie));
    EXPECT_FALSE(is_accepted({{ann.remote.host, 9}}, cookie));
    now += 5min;
    EXPECT_TRUE(is_accepted(ann, cookie));
    now += 5min;
    EXPECT_FALSE(is_accepted(ann, cookie));
    EXPECT_TRUE(is_accepted({.tunnel = 1}, {}));
}

TEST_F(Switching, DataStaysInItsRoomAndNamesItsSender) {
    bind(ann, {"k", 1});
    bind(bob, {"k", 2});
    bind(cat, {"other", 3});
    EXPECT_EQ(say(ann, 2), (Sent{{bob, relay::Data{1, {0}}}}));
    EXPECT_THAT(say(ann, 3), IsEmpty());
    EXPECT_THAT(say(cat, 1), IsEmpty());
}

TEST_F(Switching, TheLatestBindWinsHereOrAtAnotherServer) {
    bind(ann, {"k", 1});
    bind(bob, {"k", 2});
    bind(cat, {"k", 1});
    EXPECT_EQ(say(bob, 1), (Sent{{cat, relay::Data{2, {0}}}}));
    EXPECT_EQ(say(ann, 2), ann_is_unbound);

    board->handle_claim({"k", 1});
    const auto actions = board->handle_packet(bob, relay::Data{1, {7}}, now);
    EXPECT_EQ(std::get<Switchboard::Forward>(actions.at(0)).to, (Seat{"k", 1}));
    EXPECT_EQ(metrics.bindings, 1);
}

TEST_F(Switching, ABindingLapsesUnlessRepeatedEvenWithTheStoreDown) {
    bind(ann, {"k", 1});
    bind(bob, {"k", 2});
    now += 59s;
    EXPECT_EQ(sent(board->handle_failed_lookup({bob}, now)), (Sent{{bob, relay::Bound{}}}));
    EXPECT_THAT(board->handle_failed_lookup({cat}, now), IsEmpty());
    EXPECT_THAT(say(ann, 2), Not(IsEmpty()));
    now += 1s;
    EXPECT_THAT(say(bob, 1), IsEmpty());
    EXPECT_EQ(say(ann, 2), ann_is_unbound);
    EXPECT_EQ(std::get<Switchboard::Release>(board->sweep(now).at(0)).seat, (Seat{"k", 1}));
    EXPECT_EQ(metrics.bindings, 1);
}

TEST_F(Switching, APeerWhoIsNoLongerListedLosesItsBinding) {
    bind(ann, {"k", 1});
    EXPECT_EQ(sent(board->handle_lookup({ann}, std::nullopt, now)),
              (Sent{{ann, relay::Refused{Reason::unknown_peer}}}));
    EXPECT_EQ(say(ann, 1), ann_is_unbound);
}

TEST_F(Switching, AStrangerGetsFewAnswersAndNoneToAnAnswer) {
    EXPECT_THAT(board->handle_packet(ann, relay::Challenge{}, now), IsEmpty());
    EXPECT_THAT(board->handle_packet(ann, relay::Refused{}, now), IsEmpty());
    const relay::Cookie cookie = cookie_of(ann);
    EXPECT_EQ(successes(3000, [&] { return !say(ann, 2).empty(); }), 1999);
    EXPECT_TRUE(is_accepted(ann, cookie));
    EXPECT_THAT(say(bob, 2), Not(IsEmpty()));
}

TEST_F(Switching, BandwidthIsLimitedPerPeerAndInAll) {
    board.emplace(RelayLimits{.peer_kbit_per_s = 80, .total_kbit_per_s = 122}, Secret{}, metrics);
    const auto passed = [&](const Link& from, PeerId to) {
        constexpr std::size_t eight_kbit_with_headers = 948;
        return successes(100, [&] { return !say(from, to, eight_kbit_with_headers).empty(); });
    };
    bind(ann, {"k", 1});
    bind(bob, {"k", 2});
    EXPECT_EQ(passed(ann, 2), 20);
    bind(cat, {"k", 1});
    EXPECT_EQ(passed(cat, 2), 0) << "binding again gains nothing";
    EXPECT_EQ(passed(bob, 1), 10);
    now += 1s;
    EXPECT_EQ(passed(cat, 2), 10);
}

TEST_F(Switching, TheDefaultsCarryAThousandPeersBehindOneAddress) {
    const auto link_of = [](PeerId id) { return Link{{"192.0.2.1", id}}; };
    for (int round = 0; round < 3; ++round) {
        for (PeerId id = 1; id <= 1000; ++id) {
            ASSERT_TRUE(is_accepted(link_of(id), cookie_of(link_of(id))));
            bind(link_of(id), {"k", id});
        }
        for (int second = 0; second < 10; ++second, now += 1s) {
            for (int packet = 0; packet < 9; ++packet) {  // 100 kbit/s
                for (PeerId id = 1; id <= 1000; ++id)
                    board->handle_packet(link_of(id), relay::Data{1, Bytes(1400)}, now);
            }
        }
    }
    EXPECT_EQ(metrics.relay_packets, 270'000);
}

TEST(StunLimits, AnswersLongerThanTheirRequestsAreRarer) {
    Metrics metrics;
    StunResponder responder({{"192.0.2.9", 7700}}, 200, {}, metrics);
    const auto answered = [&](const Bytes& request, const std::string& ip) {
        return successes(3000, [&] { return responder.answer(request, {ip, 1}, 0, WallTime{1h}); });
    };
    const Bytes padded = encode({.software = std::string(76, ' ')});
    EXPECT_EQ(answered(encode({}), "192.0.2.1"), 200);
    EXPECT_EQ(answered(padded, "2001:db8::1"), 2000);
    EXPECT_EQ(answered(padded, "2001:db8::2"), 0) << "the same /64";
    EXPECT_EQ(answered(encode({StunMessage::Type::success}), "192.0.2.2"), 0);
}

TEST(Gating, LimitsRequestsPerClient) {
    Metrics metrics;
    Gate gate({}, false, {}, metrics);
    WallTime now{1h};
    const auto admitted = [&](const std::string& ip, const std::string& target) {
        HttpRequest request{.target = target, .remote_ip = ip, .forwarded_for = "127.0.0.1"};
        return successes(5000, [&] { return !gate.screen(request, now); });
    };
    EXPECT_EQ(admitted("192.0.2.1", "/session?"), 2000);
    EXPECT_EQ(admitted("192.0.2.2", "/film.m4s"), 5000);
    EXPECT_EQ(admitted("127.0.0.1", "/session?"), 5000);
    now += 1s;
    EXPECT_EQ(admitted("192.0.2.1", "/session?"), 200);
}

TEST(Gating, LimitsConnectionsPerClientAndInAll) {
    Metrics metrics;
    Gate gate({.connections = 3, .connections_per_client = 2}, false, {}, metrics);
    EXPECT_EQ(successes(5, [&] { return gate.enter("192.0.2.1"); }), 2);
    EXPECT_EQ(successes(5, [&] { return gate.enter("192.0.2.2"); }), 1);
    gate.leave("192.0.2.1");
    EXPECT_TRUE(gate.enter("192.0.2.2"));
}

}  // namespace
}  // namespace tutti::test
