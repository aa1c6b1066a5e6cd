#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/text.h"
#include "sync/overlay/overlay.h"
#include "sync/wire/record.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;

Message full_message() {
    const Tally tally{Standing::in_flow, 1, at(0x30ns)};
    return {.sender = 7,
            .sent = 0x10ns,
            .wants_reply = true,
            .knows_name = true,
            .echo = Echo{0xAB, 0x11ns, 0x12ns},
            .name = "Ann",
            .addresses = {{{"192.0.2.1", 80}, {"::1", 81}}},
            .report = {Condition{85, false, true},
                       StateReport{0xEF,
                                   0x13ns,
                                   {3, 2, 4},
                                   {0x20ns, 0xCD},
                                   true,
                                   1.5,
                                   -1ns,
                                   at(0x21ns),
                                   0x22ns,
                                   false,
                                   true},
                       tally,
                       {9,
                        Wave{1, 2, Wave::Stage::reported, true, 4},
                        MergeForward(7, tally, 32).summary(),
                        {{{7, tally}}}},
                       ChatLine{0x40, "B", "hi"},
                       0x41}};
}

TEST(Wire, AMessageHasTheseBytes) {
    EXPECT_EQ(to_hex(encode(full_message())),
              // clang-format off
              "0007" "0000000000000010" "11"
              "010018" "00000000000000ab" "0000000000000011" "0000000000000012"
              "020003" "416e6e"
              "030042" "00000000000000ef" "0000000000000013" "00000003" "0002" "04"
                       "0000000000000020" "00000000000000cd"
                       "05" "05dc" "ffffffffffffffff" "0000000000000021" "0000000000000022"
              "04000d" "03" "00000001" "0000000000000030"
              "050003" "0055" "02"
              "06001a" "04" "c0000201" "0050" "10" "00000000000000000000000000000001" "0051"
              "070004" "00000009"
              "080008" "0001" "0002" "01" "01" "0004"
              "090017" "03" "00000001" "0000000000000030" "0007" "0007" "0001" "00804500"
              "0a000f" "0007" "03" "00000001" "0000000000000030"
              "0b000c" "0000000000000040" "01" "42" "6869"
              "0c0008" "0000000000000041");
    // clang-format on
    EXPECT_EQ(decode(encode(full_message())), full_message());
}

TEST(Wire, LaterAdditionsOnlyTrailOrAreSectionsOfTheirOwn) {
    const Message message{
        .sender = 7,
        .report = {.condition = Condition{.bearing = Bearing{Presence::catching_up, -2, true}},
                   .state = StateReport{.prelude = Prelude::countdown},
                   .records = {{{1, 2}, {3}}},
                   .receipts = {{0x41}},
                   .warrant = Warrant{0xAB, at(0x21ns)},
                   .key = PublicKey{}}};
    const auto zeros = [](std::size_t bytes) { return std::string(2 * bytes, '0'); };
    EXPECT_EQ(to_hex(encode(message)),
              // clang-format off
              "0007" + zeros(9) +
              "030043" + zeros(40) + "03e8" + zeros(24) + "02"
              "050007" "0000" "00" "01" "fffe" "01"
              "0d0007" "0002" "0102" "0001" "03"
              "0e0008" "0000000000000041"
              "0f0070" "00000000000000ab" "0000000000000021" + zeros(96) +
              "100020" + zeros(32));
    // clang-format on
    EXPECT_EQ(decode(encode(message)), message);
}

TEST(Wire, RecordsHaveTheseBytes) {
    // clang-format off
    const std::vector<std::pair<Record, std::string>> examples{
        {Remark{1, 2, "B", "hi"}, "01" "0000000000000001" "0000000000000002" "000142" "00026869"},
        {QueueItem{1, 2, true, "B", "t", "u"},
         "02" "0000000000000001" "0000000000000002" "01" "000142" "000174" "000175"},
        {Charter{1, 2, true, {PublicKey{}}},
         "03" "00000001" "0000000000000002" "01" "01" + std::string(256, '0')}};
    // clang-format on
    for (const auto& [record, hex] : examples) {
        Bytes bytes = encode_record(record);
        EXPECT_EQ(to_hex(bytes), hex);
        EXPECT_EQ(decode_record(bytes), record);
        bytes.pop_back();
        EXPECT_FALSE(decode_record(bytes));
    }
    EXPECT_FALSE(decode_record(Bytes{9, 0}));
}

TEST(Wire, AKeyAndAnEnvelopeHaveTheseBytes) {
    const RoomKey key = derive_room_key(" film night\n");
    EXPECT_EQ(key.room_id, "c75747118a11c7fef54f74923546b361");
    EXPECT_EQ(to_hex(seal({0xAB, 2, {1, 2, 3}}, key)),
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
    absurd.report.round.summary->tally.weight = most_weight + 1;
    EXPECT_FALSE(decode(encode(absurd)));

    // A time is written within its bounds, so this one is put there afterwards.
    bytes = encode({.sender = 7, .report = {.own = Tally{.mean = forever}}});
    EXPECT_TRUE(decode(bytes));
    bytes.back() += 1;
    EXPECT_FALSE(decode(bytes));
}

RC_GTEST_PROP(Wire, WhatIsDecodedFromDamagedBytesEncodesToItself, ()) {
    Bytes bytes = encode(full_message());
    bytes[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, bytes.size()))] =
        *rc::gen::arbitrary<std::uint8_t>();
    if (const auto message = decode(bytes)) RC_ASSERT(decode(encode(*message)) == message);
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

TEST(Overlay, CountsRubbishAndNamesANewerProtocolOnce) {
    Overlay overlay({}, 1, "Ann", {}, {});
    overlay.handle_datagram({}, {}, as_bytes("rubbish"));
    overlay.handle_datagram({}, {}, seal({2, 1, encode(full_message())}, {.secret = {9}}));
    overlay.handle_datagram({}, {}, seal({2, 1, {1, 2}}, {}));
    EXPECT_EQ(overlay.rejected(), 3);
    for (const std::uint64_t counter : {1U, 2U})
        overlay.handle_datagram({}, {}, seal({2, counter, {1}, protocol_version + 1}, {}));
    EXPECT_THAT(overlay.poll_notices(),
                ElementsAre(HasSubstr("has a newer Tutti (protocol 2, and yours is 1)")));
    EXPECT_THAT(overlay.poll_datagrams({}, {}), IsEmpty());
}

TEST(Overlay, BelievesNoRecording) {
    WallTime now;
    const Route from_ann{{"ann", 1}}, from_ben{{"ben", 1}}, from_eve{{"eve", 1}};
    const auto contacts =
        std::make_shared<const std::vector<Contact>>(1, Contact{1, {from_ann.address}});
    Overlay ann({}, 1, "Ann", now, {}), ben({}, 2, "Ben", now, {});
    ann.introduce(now, 1, contacts);
    ben.introduce(now, 2, contacts);
    const auto next_from = [&now](Overlay& overlay) {
        return overlay.poll_datagrams(now, [](const Neighbour&) { return Report{}; }).back().bytes;
    };
    EXPECT_FALSE(ann.handle_datagram(now, from_ben, next_from(ben)));
    EXPECT_TRUE(ben.handle_datagram(now, from_ann, next_from(ann)));
    const Bytes recording = next_from(ben);
    EXPECT_TRUE(ann.handle_datagram(now, from_ben, recording));

    EXPECT_FALSE(ann.handle_datagram(now, from_eve, recording));
    now += 1min;
    next_from(ann);
    ASSERT_TRUE(ann.is_alone());
    for (int count = 0; count < 1000; ++count)
        EXPECT_FALSE(ann.handle_datagram(now, from_eve, recording));
    EXPECT_LE(ann.poll_datagrams(now, {}).size(), 201);
}

}  // namespace
}  // namespace tutti::test
