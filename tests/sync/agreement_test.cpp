#include <numeric>
#include <set>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "sync/sim/network.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;
using Edges = std::set<std::pair<int, int>>;

int between(int low, int high) {
    return *rc::gen::resize(100, rc::gen::inRange(low, high));
}

/// A random tree and some more edges, in both directions.
Edges connected_graph(int nodes) {
    Edges edges;
    const auto link = [&edges](int a, int b) { edges.insert({{a, b}, {b, a}}); };
    for (int node = 1; node < nodes; ++node) link(node, between(0, node));
    for (int extra = between(0, 2 * nodes); extra > 0; --extra)
        link(between(0, nodes), between(0, nodes));
    return edges;
}

Tally adrift(Duration position, std::uint32_t weight = 1) {
    return {Standing::adrift, weight, at(position)};
}

TEST(Tally, WeighsTheCountAndLetsTheBestStandingDecide) {
    EXPECT_EQ(adrift(10s, 3) + adrift(14s), adrift(11s, 4));
    const Tally flowing{Standing::in_flow, 1, at(10s)};
    EXPECT_EQ(flowing + adrift(20s, 9), flowing);
    EXPECT_EQ(flowing + (Tally{Standing::in_flow, 9, at(9s)}), flowing);
}

TEST(MergeForward, AddsItsOwnOriginalValueToAnOverlappingSummary) {
    MergeForward first(1, adrift(0s)), second(2, adrift(3s)), third(3, adrift(9s));
    first.merge(second.summary());
    third.merge(second.summary());
    EXPECT_TRUE(first.merge(third.summary()));
    EXPECT_EQ(first.summary().tally, adrift(4s, 3));
    EXPECT_FALSE(first.merge(third.summary()));
}

TEST(MergeForward, GrowsItsFilterOnAFalsePositive) {
    MergeForward peer(1, adrift(0s), 8);
    for (PeerId id = 3; id < 60; id += 2) peer.merge(MergeForward(id, adrift(0s), 8).summary());
    EXPECT_EQ(peer.summary().count, 30);
    EXPECT_EQ(peer.summary().members.bits() % 64, 8);
    for (PeerId id = 1; id < 60; ++id)
        EXPECT_EQ(peer.summary().members.contains(id), id % 2 == 1) << id;
}

TEST(MergeForward, IgnoresASummaryWhoseCountIsFalse) {
    Summary lie = MergeForward(2, adrift(9s)).summary();
    lie.count = 5;
    EXPECT_FALSE(MergeForward(1, adrift(0s)).merge(lie));
}

RC_GTEST_PROP(MergeForward, FindsTheTrueMeanWhateverTheOrderOfMessages, ()) {
    const int count = between(2, 40);
    const auto bits = *rc::gen::element<std::size_t>(8, 64, 512);
    const Edges edges = connected_graph(count);
    std::vector<MergeForward> peers;
    Duration sum{};
    std::uint32_t weights = 0;
    for (int id = 0; std::ssize(peers) < count;) {
        id += between(1, 6);
        const Duration position = between(-2000, 2000) * 1ms;
        const auto weight = static_cast<std::uint32_t>(between(1, 4));
        peers.emplace_back(static_cast<PeerId>(id), adrift(position, weight), bits);
        sum += weight * position;
        weights += weight;
    }

    // Each turn every peer sends; a third of what is under way is lost, and some arrives again
    // later.
    std::mt19937 random(*rc::gen::arbitrary<unsigned>());
    std::vector<std::pair<int, Summary>> under_way;
    const auto done = [count](const MergeForward& peer) { return peer.summary().count == count; };
    for (int turn = 0; turn < 500 && !std::ranges::all_of(peers, done); ++turn) {
        for (const auto& [from, to] : edges)
            under_way.emplace_back(to, peers[static_cast<std::size_t>(from)].summary());
        std::ranges::shuffle(under_way, random);
        for (const auto& [to, summary] : under_way) {
            if (random() % 3 != 0) peers[static_cast<std::size_t>(to)].merge(summary);
        }
        under_way.resize(under_way.size() / 3);
    }
    for (const MergeForward& peer : peers) {
        RC_ASSERT(done(peer));
        RC_ASSERT(abs(peer.summary().tally.mean - at(sum / weights)) < 1us);
    }
}

RC_GTEST_PROP(WholePeers, AgreeOnTheTrueMeanOnAnyConnectedGraph, ()) {
    const int count = between(2, 12);
    const Edges edges = connected_graph(count);
    sim::Network network({.delay = between(1, 60) * 1ms}, *rc::gen::arbitrary<unsigned>());
    network.connected = [&edges](int a, int b) { return edges.contains({a - 1, b - 1}); };
    const auto algorithm = static_cast<Algorithm>(between(0, 3));
    const PeerTuning tuning{
        .reference = {.algorithm = algorithm, .enter_flow = -1s},
        .overlay = {.heartbeat = algorithm == Algorithm::automatic ? 1250ms : 250ms}};
    for (int node = 0; node < count; ++node) {
        network.join({.tuning = tuning});
        network.run(1s);
    }
    network.introduce_all();
    network.run(5s);
    network.steer(*network.nodes.front(), SeekTo{at(100s)});
    network.run(3s);
    const Duration jitter = between(0, 60) * 1ms;
    network.weather = {network.weather.delay, jitter, between(0, 30) / 100.0,
                       between(0, 30) / 100.0};

    // Players that ignore the reference, and never enter its flow.
    const WallTime began = network.now;
    Duration sum{};
    for (const auto& node : network.nodes) {
        const Duration lead =
            network.reference(*node).time_since_epoch() + between(-2000, 2000) * 1ms;
        sum += lead;
        node->play = [&network, &peer = node->peer, lead, began](WallTime now) {
            if (peer.state())
                peer.handle_playback({peer.state()->revision, now, Activity::playing,
                                      at(lead + (network.now - began))});
        };
    }
    // Each hop translates the time, by clocks that were measured before the jitter set in.
    const auto has_mean = [&](const auto& node) {
        return node->peer.reference().agreed_among() == network.nodes.size() &&
               abs(network.reference(*node) - at(sum / count + (network.now - began))) <
                   1ms + jitter / 10;
    };
    RC_ASSERT(network.run_until(60s, [&] { return std::ranges::all_of(network.nodes, has_mean); }));
}

TEST(CoarseSync, OffersFourStrategiesAndIgnoresStragglers) {
    const std::vector<Sighting> seen{{Standing::in_flow, at(10s), 10ms},
                                     {Standing::adrift, at(1s), 1ms},
                                     {Standing::in_flow, at(14s), 30ms}};
    EXPECT_EQ(coarse_position(seen, CoarseStrategy::minimum), at(10s));
    EXPECT_EQ(coarse_position(seen, CoarseStrategy::maximum), at(14s));
    EXPECT_EQ(coarse_position(seen, CoarseStrategy::average), at(12s));
    EXPECT_EQ(coarse_position(seen, CoarseStrategy::weighted_average), at(11s));
    EXPECT_FALSE(coarse_position(std::vector<Sighting>(2), CoarseStrategy::average));
}

TEST(ClockEstimate, TracksADriftingClockThroughJitterAndSleep) {
    std::mt19937 random(1);
    ClockEstimate estimate;
    Duration slept{};
    const auto remote = [&](WallTime time) {
        return scaled(time.time_since_epoch(), 1.0001) - 5h - slept;
    };
    const auto delay = [&] { return 40ms + static_cast<int>(random() % 20'000) * 1us; };
    for (WallTime now{9h}; now < WallTime{9h + 20min}; now += 250ms) {
        if (now == WallTime{9h + 10min}) slept = 1min;
        const WallTime arrived = now + delay();
        const WallTime returned = arrived + 100ms + delay();
        estimate.add({now, remote(arrived), remote(arrived + 100ms), returned});
        const bool settled = now.time_since_epoch() % 10min > 1min;
        ASSERT_NEAR(ms(estimate.to_local(remote(returned)) - returned), 0, settled ? 4 : 11);
    }
}

}  // namespace
}  // namespace tutti::test
