extern "C" {
#include <libavutil/encryption_info.h>
}

#include "base/text.h"
#include "dash/manifest/locate.h"
#include "dash/media/clear_key.h"
#include "dash/media/ffmpeg.h"
#include "dash/media/segment_index.h"
#include "tests/support/boxes.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace tutti::test {
namespace {

using namespace dash;

constexpr std::uint32_t nested = 1U << 31;

/// Each reference is a size and lasts a second.
std::string sidx(std::uint32_t start_seconds, const std::vector<std::uint32_t>& sizes) {
    std::string content =
        fields(0, 1, 1000, 1000 * start_seconds, 0, static_cast<int>(sizes.size()));
    for (const std::uint32_t size : sizes) content += fields(size, 1000, 0);
    return box("sidx", content);
}

std::optional<Addressing> index_of(const std::string& file) {
    return read_segment_index(
        {.presentation_offset = 5}, [&file](std::uint64_t offset, std::uint64_t size) {
            const std::string part = file.substr(std::min(offset, file.size()), size);
            return Bytes(part.begin(), part.end());
        });
}

TEST(SegmentIndex, IsFoundWithoutARangeAndFollowedThroughNesting) {
    const std::string head = box("ftyp", "isom") + box("moov", std::string(40000, 'x'));
    const std::string first = sidx(5, {3, 4}) + "aaabbbb";
    const std::string chained = sidx(8, {2}) + "dd";
    const std::string second =
        sidx(7, {1, nested | static_cast<std::uint32_t>(chained.size())}) + "c" + chained;
    const std::string file = head +
                             sidx(5, {nested | static_cast<std::uint32_t>(first.size()),
                                      nested | static_cast<std::uint32_t>(second.size())}) +
                             first + second;

    const Representation rung{.addressing = index_of(file).value()};
    EXPECT_EQ(initialization_of(rung)->range, (ByteRange{0, head.size() - 1}));
    std::vector<std::string> segments;
    for (auto found = locate({}, rung, at(0s)); found; found = locate({}, rung, found->end)) {
        const ByteRange range = *found->resource.range;
        segments.push_back(fmt::format("{} {}", to_seconds(found->start),
                                       file.substr(range.first, *range.last + 1 - range.first)));
    }
    EXPECT_THAT(segments, ElementsAre("0 aaa", "1 bbbb", "2 c", "3 dd"));
}

TEST(SegmentIndex, IsNotMadeUp) {
    const std::string head = box("moov", "");
    EXPECT_FALSE(index_of(head + box("mdat", "film")));
    EXPECT_FALSE(index_of(head + sidx(0, {1}) + "a" + sidx(1, {1}) + "b"));
    EXPECT_THAT(error_of([&] { index_of(head + sidx(0, {nested | 9}) + "not a box"); }),
                HasSubstr("not there"));
}

/// OpenSSL does the encrypting, so that the two sides share no code.
class Decrypting : public testing::Test {
protected:
    std::string openssl(const std::string& mode, const std::string& clear) {
        write_file(folder.path() / "clear", clear);
        return run({"openssl", "enc", mode, "-nopad", "-K", to_hex(key), "-iv", to_hex(iv), "-in",
                    folder.path() / "clear"})
            .out;
    }

    std::string decrypted(const std::string& bytes, const std::string& scheme,
                          const std::vector<AVSubsampleEncryptionInfo>& parts,
                          const KeyRing& keys) {
        const Handle<AVEncryptionInfo, av_encryption_info_free> info(
            av_encryption_info_alloc(static_cast<std::uint32_t>(parts.size()), 16, 16));
        info->scheme = ByteReader(as_bytes(scheme)).read<std::uint32_t>();
        info->crypt_byte_block = scheme == "cbcs" ? 1 : 0;
        info->skip_byte_block = scheme == "cbcs" ? 2 : 0;
        std::ranges::copy(iv, info->iv);
        std::ranges::copy(parts, info->subsamples);
        const Packet packet(av_packet_alloc());
        av_new_packet(packet.get(), static_cast<int>(bytes.size()));
        std::ranges::copy(bytes, packet->data);
        std::size_t size = 0;
        std::uint8_t* side_data = av_encryption_info_add_side_data(info.get(), &size);
        av_packet_add_side_data(packet.get(), AV_PKT_DATA_ENCRYPTION_INFO, side_data, size);
        decrypt(*packet, keys);
        return std::string(as_text({packet->data, bytes.size()}));
    }

    TemporaryFolder folder;
    Key key{1, 2, 3};
    Key iv{9, 8, 7};
    KeyRing ring{{KeyId{}, key}};
};

TEST_F(Decrypting, CencRunsOneKeyStreamThroughTheParts) {
    const std::string secret = openssl("-aes-128-ctr", "first part, and the second");
    EXPECT_EQ(decrypted("<" + secret.substr(0, 10) + "||" + secret.substr(10), "cenc",
                        {{1, 10}, {2, 16}}, ring),
              "<first part||, and the second");
}

TEST_F(Decrypting, CbcsChainsAcrossSkippedBlocksAndRestartsInEachPart) {
    const std::string a(16, 'a'), b(16, 'b'), skipped(32, '.');
    const std::string secret = openssl("-aes-128-cbc", a + b);
    const std::string part = secret.substr(0, 16) + skipped + secret.substr(16) + skipped + "tail";
    const std::string clear = a + skipped + b + skipped + "tail";
    EXPECT_EQ(decrypted("<" + part + "|" + part, "cbcs", {{1, 100}, {1, 100}}, ring),
              "<" + clear + "|" + clear);
}

TEST_F(Decrypting, NamesTheKeyThatIsMissing) {
    EXPECT_THAT(error_of([&] { decrypted("x", "cenc", {}, {}); }),
                HasSubstr("--key " + std::string(32, '0')));
}

}  // namespace
}  // namespace tutti::test
