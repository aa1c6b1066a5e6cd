#include "sync/server/framing.h"
#include "sync/wire/relay.h"
#include "sync/wire/stun.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace sync;

Bytes hex(std::string text) {
    std::erase(text, ' ');
    Bytes bytes;
    for (std::size_t at = 0; at < text.size(); at += 2)
        bytes.push_back(static_cast<std::uint8_t>(std::stoi(text.substr(at, 2), nullptr, 16)));
    return bytes;
}

// The samples of RFC 5769, sections 2.1 to 2.3.
constexpr StunMessage::Transaction transaction{0xb7, 0xe7, 0xa7, 0x01, 0xbc, 0x34,
                                               0xd6, 0x86, 0xfa, 0x87, 0xdf, 0xae};
constexpr const char* sample_request =
    "00010058 2112a442 b7e7a701 bc34d686 fa87dfae 80220010 5354554e 20746573 7420636c 69656e74"
    "00240004 6e0001ff 80290008 932ff9b1 51263b36 00060009 6576746a 3a683676 59202020"
    "00080014 9aeaa70c bfd8cb56 781ef2b5 b2d3f249 c1b571a2 80280004 e57a3bcf";
constexpr const char* sample_v4 =
    "0101003c 2112a442 b7e7a701 bc34d686 fa87dfae 8022000b 74657374 20766563 746f7220"
    "00200008 0001a147 e112a643"
    "00080014 2b91f599 fd9e90c3 8c7489f9 2af9ba53 f06be7d7 80280004 c07d4c96";
constexpr const char* sample_v6 =
    "01010048 2112a442 b7e7a701 bc34d686 fa87dfae 8022000b 74657374 20766563 746f7220"
    "00200014 0002a147 0113a9fa a5d3f179 bc25f4b5 bed2b9d9"
    "00080014 a382954e 4be67bf1 1784c97c 8292c275 bfe3ed41 80280004 c8fb0b4c";
constexpr const char* sample_ipv6 = "2001:db8:1234:5678:11:2233:4455:6677";

TEST(StunBytes, ReadsTheSamplesOfRfc5769) {
    constexpr std::uint16_t ice_priority = 0x0024;
    EXPECT_EQ(decode_stun(hex(sample_request)), (StunMessage{.transaction = transaction,
                                                             .unknown = {ice_priority},
                                                             .software = "STUN test client"}));
    StunMessage response{.type = StunMessage::Type::success,
                         .transaction = transaction,
                         .mapped = Address{"192.0.2.1", 32853},
                         .software = "test vector"};
    EXPECT_EQ(decode_stun(hex(sample_v4)), response);
    response.mapped->host = sample_ipv6;
    EXPECT_EQ(decode_stun(hex(sample_v6)), response);
}

TEST(StunBytes, WritesTheseBytes) {
    using enum StunMessage::Type;
    const auto message = [](const char* start, const char* body) {
        return hex(fmt::format("{} 2112a442 b7e7a701 bc34d686 fa87dfae {}", start, body));
    };
    EXPECT_EQ(encode({request, transaction}), message("00010000", ""));
    EXPECT_EQ(encode({.transaction = transaction, .change_ip = true, .software = "x"}),
              message("00010010", "00030004 00000004 80220001 78000000"));
    EXPECT_EQ(encode({.type = success,
                      .transaction = transaction,
                      .mapped = Address{"192.0.2.1", 32853},
                      .other = Address{"192.0.2.2", 3479}}),
              message("01010018", "00200008 0001a147 e112a643 802c0008 00010d97 c0000202"));
    EXPECT_EQ(
        encode(
            {.type = success, .transaction = transaction, .mapped = Address{sample_ipv6, 32853}}),
        message("01010018", "00200014 0002a147 0113a9fa a5d3f179 bc25f4b5 bed2b9d9"));
    EXPECT_EQ(encode({.type = error, .transaction = transaction, .unknown = {stun_change_request}}),
              message("01110010", "00090004 00000414 000a0002 00030000"));
}

TEST(StunBytes, RejectsWhatIsCutShortOrAltered) {
    Bytes bytes = hex(sample_v4);
    for (std::size_t size = 0; size < bytes.size(); ++size)
        EXPECT_FALSE(decode_stun(ByteView(bytes).first(size))) << size;
    bytes[30] ^= 1;
    EXPECT_FALSE(decode_stun(bytes));
}

TEST(RelayBytes, AreThese) {
    using namespace relay;
    const std::vector<std::pair<Packet, const char*>> samples{
        {Bind{{1, 2}, {3, 4}},
         "d801 01020000000000000000000000000000 03040000000000000000000000000000"},
        {Challenge{{3, 4}}, "d802 03040000000000000000000000000000"},
        {Bound{}, "d803"},
        {Refused{Refused::Reason::unknown_peer}, "d804 01"},
        {Refused{Refused::Reason::unbound}, "d804 02"},
        {Refused{Refused::Reason::disabled}, "d804 03"},
        {Data{0x0102, {0xff}}, "d805 0102 ff"}};
    for (const auto& [packet, text] : samples) {
        const Bytes bytes = hex(text);
        EXPECT_EQ(relay::encode(packet), bytes);
        EXPECT_EQ(decode(bytes), packet);
        EXPECT_FALSE(decode(ByteView(bytes).first(bytes.size() - 1))) << text;
    }
    EXPECT_FALSE(decode(hex("d806")));
    EXPECT_TRUE(decode(relay::encode(Data{1, Bytes(max_payload)})));
    EXPECT_FALSE(decode(relay::encode(Data{1, Bytes(max_payload + 1)})));
}

TEST(TunnelBytes, FramesSurviveAnySplitAndTheQueueIsBounded) {
    Bytes queue;
    enqueue_frame(queue, hex("d803"));
    enqueue_frame(queue, hex("d80402"));
    EXPECT_EQ(queue, hex("0002 d803 0003 d80402"));

    Bytes received;
    std::vector<Bytes> packets;
    for (const std::uint8_t byte : queue) {
        received.push_back(byte);
        take_frames(received,
                    [&](ByteView packet) { packets.emplace_back(packet.begin(), packet.end()); });
    }
    EXPECT_THAT(packets, ElementsAre(hex("d803"), hex("d80402")));
    EXPECT_THAT(received, IsEmpty());

    while (enqueue_frame(queue, Bytes(1000))) ASSERT_LE(queue.size(), tunnel_queue_bytes);
}

}  // namespace
}  // namespace tutti::test
