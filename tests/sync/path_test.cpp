#include "sync/nat/gateway.h"
#include "sync/sim/network.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;

class TwoPeers : public testing::Test {
protected:
    TwoPeers() {
        network.has_relay = true;
        network.tap = [this](PeerId, Datagram& datagram) {
            relayed += datagram.route.relayed != 0 ? 1 : 0;
        };
    }

    bool are_direct() const {
        return std::ranges::all_of(network.nodes, [](const auto& node) {
            return node->peer.others() == 1 && node->peer.overlay().neighbours().front()->direct;
        });
    }

    sim::Network network;
    sim::Network::Node& ann = network.join();
    sim::Network::Node& ben = network.join();
    int relayed = 0;
};

TEST_F(TwoPeers, LeaveTheRelayOnceTheyHearEachOtherDirectly) {
    network.connected = [](int, int) { return false; };
    network.run(5s);
    EXPECT_EQ(ann.peer.others(), 1);
    EXPECT_FALSE(are_direct());
    network.connected = [](int, int) { return true; };
    ASSERT_TRUE(network.run_until(11s, [this] { return are_direct(); }));
    relayed = 0;
    network.run(30s);
    EXPECT_EQ(relayed, 0);
}

TEST_F(TwoPeers, KeepTheRelayIfOnlyOneDirectionWorks) {
    network.run(2s);
    network.connected = [](int from, int) { return from == 1; };
    network.run(20s);
    network.steer(ben, Pause{});
    network.run(200ms);
    EXPECT_TRUE(ann.peer.state()->paused);
    EXPECT_THAT(ann.notices, Not(Contains(HasSubstr("no longer answers"))));
}

TEST_F(TwoPeers, FollowAChangeOfAddressWithoutTheServer) {
    network.run(5s);
    network.has_relay = false;
    ben.home = 2;
    network.run(3s);
    network.steer(ann, Pause{});
    network.run(100ms);
    EXPECT_TRUE(ben.peer.state()->paused);
}

TEST(Directory, SoonLeavesAnAddressAloneThatNeverAnswers) {
    sim::Network network;
    network.add().online = false;
    const sim::Network::Node& ann = network.join();
    network.run(10min);
    EXPECT_LT(ann.bytes_sent, 4000);
}

const Address server{"192.0.2.1", 7700};

/// What a gateway sends to the relay within a span.
std::vector<std::string> binds(Gateway& gateway, WallTime& now, Duration span) {
    std::vector<std::string> carriers;
    for (const WallTime end = now + span; now < end; now += 10ms) {
        for (const auto& [to, bytes] : gateway.poll(now, {})) {
            if (relay::decode(bytes)) carriers.emplace_back(to ? "udp" : "tunnel");
        }
    }
    return carriers;
}

TEST(Gateway, FallsBackOnTheTunnelAndReturnsToUdp) {
    WallTime now;
    Gateway gateway(server, {}, {}, 1);
    EXPECT_THAT(binds(gateway, now, 1s), IsEmpty());
    gateway.rebind();
    EXPECT_THAT(binds(gateway, now, 1s), ElementsAre("udp", "udp", "udp", "tunnel", "udp"));
    ASSERT_TRUE(gateway.wants_tunnel());
    gateway.handle(now, {}, encode(relay::Bound{}));
    EXPECT_EQ(gateway.carrier(), Carrier::tunnel);

    gateway.handle(now, Address{"192.0.2.9", 7700}, encode(relay::Bound{}));
    EXPECT_EQ(gateway.carrier(), Carrier::tunnel);
    gateway.handle(now, server, encode(relay::Bound{}));
    EXPECT_EQ(gateway.carrier(), Carrier::udp);
    EXPECT_FALSE(gateway.wants_tunnel());
    EXPECT_THAT(binds(gateway, now, 9s), IsEmpty());
}

TEST(Gateway, AsksToBeListedAgainByAServerThatForgot) {
    Gateway gateway(server, {}, {}, 1);
    gateway.rebind();
    gateway.poll({}, {});
    const Listing before = gateway.listing();
    gateway.handle({}, server, encode(relay::Refused{relay::Refused::Reason::unknown_peer}));
    EXPECT_NE(gateway.listing(), before);
}

TEST(NatProbe, TellsASymmetricNatByASecondServer) {
    for (const bool symmetric : {false, true}) {
        NatProbe probe({server, {"192.0.2.2", 3478}}, 1);
        probe.set_local({{"10.0.0.2", 5000}});
        while (const auto request = probe.poll({})) {
            const Address& asked = request->route.address;
            probe.handle(
                {}, asked,
                {.type = StunMessage::Type::success,
                 .transaction = decode_stun(request->bytes)->transaction,
                 .mapped = Address{"192.0.2.50", symmetric ? asked.port : std::uint16_t{5000}}});
        }
        EXPECT_EQ(probe.nat(), symmetric ? Nat::symmetric : Nat::cone);
    }
}

}  // namespace
}  // namespace tutti::test
