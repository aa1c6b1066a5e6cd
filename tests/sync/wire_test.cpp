#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "sync/overlay.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;

std::string hex(ByteView bytes) {
    std::string text;
    for (const std::uint8_t byte : bytes) text += fmt::format("{:02x}", byte);
    return text;
}

Message full_message() {
    const Tally tally{Standing::in_flow, 1, at(0x30ns)};
    return {.sender = 7,
            .sent = 0x10ns,
            .wants_reply = true,
            .echo = Echo{0xAB, 0x11ns, 0x12ns},
            .report = {
                "Ann",
                StateReport{0xEF, 0x13ns, {3, 2, 4}, {0x20ns, 0xCD}, true, 1.5, -1ns, at(0x21ns)},
                tally, RoundReport{9, MergeForward(7, tally, 32).summary()}, 85}};
}

TEST(Wire, AMessageHasTheseBytes) {
    EXPECT_EQ(hex(encode(full_message())),
              // clang-format off
              "0007" "0000000000000010" "01"
              "010018" "00000000000000ab" "0000000000000011" "0000000000000012"
              "020003" "416e6e"
              "03003a" "00000000000000ef" "0000000000000013" "00000003" "0002" "04"
                       "0000000000000020" "00000000000000cd"
                       "01" "05dc" "ffffffffffffffff" "0000000000000021"
              "04000d" "02" "00000001" "0000000000000030"
              "05001b" "00000009" "02" "00000001" "0000000000000030" "0007" "0007" "0001" "00804500"
              "060002" "0055");
    // clang-format on
    EXPECT_EQ(decode(encode(full_message())), full_message());
}

TEST(Wire, AKeyAndAnEnvelopeHaveTheseBytes) {
    const RoomKey key = derive_room_key(" film night\n");
    EXPECT_EQ(key.room_id, "c75747118a11c7fef54f74923546b361");
    EXPECT_EQ(hex(seal({0xAB, 2, {1, 2, 3}}, key)),
              "d701"
              "00000000000000ab"
              "0000000000000002"
              "f6b052680edfeea826b7724214e3f39abcd362");
}

TEST(Wire, SkipsUnknownSectionsAndRefusesAbsurdValues) {
    Bytes bytes = encode(full_message());
    bytes.insert(bytes.end(), {200, 0, 2, 1, 2});
    EXPECT_EQ(decode(bytes), full_message());
    bytes.pop_back();
    EXPECT_FALSE(decode(bytes));

    Message absurd = full_message();
    absurd.report.state->speed = 0;
    EXPECT_FALSE(decode(encode(absurd)));
    absurd = full_message();
    absurd.report.own->mean = forever;
    EXPECT_FALSE(decode(encode(absurd)));
}

RC_GTEST_PROP(Wire, OnlyAnUntouchedEnvelopeOpensAndOnlyWithItsKey, ()) {
    const Envelope envelope{1, 2, encode(full_message())};
    Bytes datagram = seal(envelope, {.secret = {1}});
    RC_ASSERT(unseal(datagram, {.secret = {1}}) == std::optional(envelope));
    RC_ASSERT(!unseal(datagram, {.secret = {2}}));
    RC_ASSERT(as_text(datagram).find("Ann") == std::string_view::npos);
    datagram[*rc::gen::inRange<std::size_t>(0, datagram.size())] ^=
        *rc::gen::nonZero<std::uint8_t>();
    RC_ASSERT(!unseal(datagram, {.secret = {1}}));
}

TEST(Overlay, BelievesNoRecording) {
    WallTime now;
    Overlay ann({}, 1, now, {}), ben({}, 2, now, {});
    ann.introduce(now, 1, {});
    ben.introduce(now, 2, {{1, {"ann", 1}}});
    const auto next_from = [&now](Overlay& overlay) {
        return overlay.poll_datagrams(now, [] { return Report{}; }).at(0).bytes;
    };
    EXPECT_FALSE(ann.handle_datagram(now, {"ben", 1}, next_from(ben)));
    EXPECT_TRUE(ben.handle_datagram(now, {"ann", 1}, next_from(ann)));
    const Bytes recording = next_from(ben);
    EXPECT_TRUE(ann.handle_datagram(now, {"ben", 1}, recording));

    EXPECT_FALSE(ann.handle_datagram(now, {"eve", 1}, recording));
    Overlay restarted({}, 3, now, {});
    restarted.introduce(now, 1, {});
    EXPECT_FALSE(restarted.handle_datagram(now, {"eve", 1}, recording));
    now += 1min;
    next_from(ann);
    ASSERT_TRUE(ann.is_alone());
    EXPECT_FALSE(ann.handle_datagram(now, {"eve", 1}, recording));
}

}  // namespace
}  // namespace tutti::test
