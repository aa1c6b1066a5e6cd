#include <random>

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/text.h"
#include "sync/net/association.h"
#include "sync/share/breather.h"
#include "sync/wire/share.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;
using namespace sync::share;

TEST(ShareWire, KeepsItsFormat) {
    const std::string zeros(128, '0');
    const std::vector<std::pair<share::Message, std::string>> examples{
        {Offer{{}, 7, "u", "t"}, "01" + zeros.substr(64) + "0000000000000007000175000174" + zeros},
        {Holding{true, "a"}, "0201000161"},
        {Ask{1, 258ms, true, true, "a"}, "03000000010000010203000161"},
        {Cancel{2}, "0400000002"},
        {Head{3, 4, 5, {}, 6ms}, "0500000003000000040000000000000005" + zeros + "00000006"},
        {Piece{4, {0xAB}}, "0600000004ab"},
        {Refusal{5, Refusal::Reason::missing, "x"}, "070000000502000178"}};
    for (const auto& [message, bytes] : examples) {
        EXPECT_EQ(to_hex(encode(message)), bytes);
        EXPECT_EQ(share::decode(encode(message)), message);
    }
}

RC_GTEST_PROP(ShareWire, WhatItReadsItWritesAlike, (Bytes bytes)) {
    if (!bytes.empty()) bytes.front() %= 8;
    const auto message = share::decode(bytes);
    if (message && !std::holds_alternative<Ask>(*message))
        RC_ASSERT(share::decode(encode(*message)) == message);
}

TEST(Bulk, OpensForItsReceiverAlone) {
    const RoomKey key;
    const Envelope envelope{1, 2, {3}};
    const Bytes sealed = seal(envelope, key, 9);
    EXPECT_EQ(unseal(sealed, key, 9), envelope);
    EXPECT_FALSE(unseal(sealed, key, 8));
    EXPECT_FALSE(unseal(sealed, key));
    EXPECT_FALSE(unseal(seal(envelope, key), key, 9));
}

/// Carries all but one packet in twenty, and returns the messages that this completes.
std::vector<Bytes> carry(Association& from, Association& to, std::minstd_rand& random) {
    Association::tick();
    for (const Bytes& packet : from.poll_packets()) {
        EXPECT_LE(packet.size(), Association::max_packet_bytes);
        if (random() % 20 != 0) to.handle_packet(packet);
    }
    std::vector<Bytes> messages;
    while (auto message = to.poll_message()) messages.push_back(std::move(*message));
    return messages;
}

TEST(Association, DeliversInOrderDespiteLoss) {
    Association left;
    Association right;
    std::minstd_rand random;
    std::vector<Bytes> sent;
    std::vector<Bytes> received;
    ASSERT_TRUE(eventually([&] {
        while (sent.size() < 40 && left.state() == Association::State::open && left.has_room())
            left.send(sent.emplace_back(max_piece_bytes, static_cast<std::uint8_t>(sent.size())));
        std::ranges::move(carry(left, right, random), std::back_inserter(received));
        carry(right, left, random);
        return received.size() == 40 && !left.has_data_in_flight();
    }));
    EXPECT_TRUE(received == sent);
}

TEST(Association, OpensAgainWhenTheOtherEndBeginsAnew) {
    Association left;
    std::minstd_rand random;
    for (const int opening : {1, 2, 3}) {
        Association right;
        std::vector<Bytes> received;
        const auto exchange = [&] {
            std::ranges::move(carry(left, right, random), std::back_inserter(received));
            carry(right, left, random);
        };
        ASSERT_TRUE(eventually([&] {
            exchange();
            return left.openings() == opening;
        }));
        const Bytes message(max_piece_bytes, static_cast<std::uint8_t>(opening));
        left.send(message);
        ASSERT_TRUE(eventually([&] {
            exchange();
            return !received.empty();
        }));
        EXPECT_THAT(received, ElementsAre(message));
        EXPECT_EQ(right.openings(), 1);
        left.send({0});  // lost with this end
    }
}

TEST(Association, GivesUpOnAnEndThatConfirmsNothing) {
    Association left;
    Association right;
    std::minstd_rand random;
    ASSERT_TRUE(eventually([&] {
        carry(left, right, random);
        carry(right, left, random);
        return left.state() == Association::State::open;
    }));
    const WallTime start;
    left.close_if_silent(start);
    left.send({1});
    left.close_if_silent(start + 10s);
    EXPECT_EQ(left.state(), Association::State::open);
    left.close_if_silent(start + 13s);
    EXPECT_EQ(left.state(), Association::State::closed);
}

TEST(Breather, EmptiesTheQueueEveryFewSecondsOfSending) {
    const WallTime start;
    Breather breather;
    EXPECT_FALSE(breather.is_resting(start + 1h));
    breather.note_sending(start);
    breather.note_sending(start + 2s);
    EXPECT_FALSE(breather.is_resting(start + 2s));
    ASSERT_TRUE(breather.is_resting(start + 3s));
    EXPECT_FALSE(breather.rest(start + 3s, true));
    EXPECT_TRUE(breather.rest(start + 3200ms, false));
    EXPECT_FALSE(breather.is_resting(start + 4s));

    breather.note_sending(start + 4s);
    breather.hurry(start + 5s);
    ASSERT_TRUE(breather.is_resting(start + 5s));
    EXPECT_TRUE(breather.rest(start + 6s, true));
}

}  // namespace
}  // namespace tutti::test
