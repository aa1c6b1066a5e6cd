#include "dash/media/clear_key.h"

#include <algorithm>

extern "C" {
#include <libavutil/aes.h>
#include <libavutil/aes_ctr.h>
#include <libavutil/encryption_info.h>
}

#include "base/error.h"
#include "base/text.h"
#include "dash/media/ffmpeg.h"

namespace tutti::dash {
namespace {

constexpr std::uint32_t cenc = 0x63656E63;
constexpr std::uint32_t cbcs = 0x63626373;
constexpr std::size_t block = 16;

using Part = std::span<std::uint8_t>;

/// A part that runs past the packet is cut off there; the decoder then reports the damage.
std::vector<Part> protected_parts(Part rest, const AVEncryptionInfo& info) {
    if (info.subsample_count == 0) return {rest};
    std::vector<Part> parts;
    for (const AVSubsampleEncryptionInfo& subsample :
         std::span(info.subsamples, info.subsample_count)) {
        rest = rest.subspan(std::min<std::size_t>(subsample.bytes_of_clear_data, rest.size()));
        parts.push_back(
            rest.first(std::min<std::size_t>(subsample.bytes_of_protected_data, rest.size())));
        rest = rest.subspan(parts.back().size());
    }
    return parts;
}

/// One key stream runs through all the parts.
void decrypt_cenc(const std::vector<Part>& parts, const Key& key, const Key& iv) {
    const Handle<AVAESCTR, av_aes_ctr_free> cipher(av_aes_ctr_alloc());
    av_aes_ctr_init(cipher.get(), key.data());
    av_aes_ctr_set_full_iv(cipher.get(), iv.data());
    for (const Part part : parts)
        av_aes_ctr_crypt(cipher.get(), part.data(), part.data(), static_cast<int>(part.size()));
}

/// Each part starts a new chain, which passes over the skipped blocks. A last partial block is
/// clear.
void decrypt_cbcs(const std::vector<Part>& parts, const Key& key, const Key& iv,
                  const AVEncryptionInfo& info) {
    const Handle<AVAES, av_free> cipher(av_aes_alloc());
    av_aes_init(cipher.get(), key.data(), 128, 1);
    for (Part part : parts) {
        Key chain = iv;
        const std::size_t run = info.skip_byte_block == 0 || info.crypt_byte_block == 0
                                    ? part.size() / block
                                    : info.crypt_byte_block;
        while (part.size() >= block) {
            const std::size_t blocks = std::min(run, part.size() / block);
            av_aes_crypt(cipher.get(), part.data(), part.data(), static_cast<int>(blocks),
                         chain.data(), 1);
            part = part.subspan(std::min((blocks + info.skip_byte_block) * block, part.size()));
        }
    }
}

Key padded(const std::uint8_t* bytes, std::size_t size) {
    Key result{};
    std::copy_n(bytes, std::min(size, result.size()), result.begin());
    return result;
}

}  // namespace

std::optional<KeyId> parse_key_id(std::string_view text) {
    std::string digits(trimmed(text));
    std::erase(digits, '-');
    KeyId id{};
    if (digits.size() != 2 * id.size()) return std::nullopt;
    for (std::size_t i = 0; i < id.size(); ++i) {
        const char* pair = &digits[2 * i];
        if (std::from_chars(pair, pair + 2, id[i], 16).ptr != pair + 2) return std::nullopt;
    }
    return id;
}

std::optional<std::pair<KeyId, Key>> parse_key_pair(std::string_view text) {
    const auto halves = split(text, ':');
    const auto id = parse_key_id(halves.front());
    const auto key = parse_key_id(halves.back());
    if (halves.size() != 2 || !id || !key) return std::nullopt;
    return {{*id, *key}};
}

void decrypt(AVPacket& packet, const KeyRing& keys) {
    std::size_t size = 0;
    const std::uint8_t* side_data =
        av_packet_get_side_data(&packet, AV_PKT_DATA_ENCRYPTION_INFO, &size);
    const Handle<AVEncryptionInfo, av_encryption_info_free> info(
        av_encryption_info_get_side_data(side_data, size));
    if (!info) return;
    if (info->scheme != cenc && info->scheme != cbcs)
        throw Error(
            "the stream's encryption is neither cenc nor cbcs, which are all that Tutti decrypts");
    const KeyId id = padded(info->key_id, info->key_id_size);
    const auto key = keys.find(id);
    if (key == keys.end())
        throw Error("the stream is encrypted; give its key with --key {}:KEY", to_hex(id));
    if (av_packet_make_writable(&packet) < 0) throw std::bad_alloc();

    const auto parts = protected_parts({packet.data, static_cast<std::size_t>(packet.size)}, *info);
    const Key iv = padded(info->iv, info->iv_size);
    if (info->scheme == cenc) {
        decrypt_cenc(parts, key->second, iv);
    } else {
        decrypt_cbcs(parts, key->second, iv, *info);
    }
}

}  // namespace tutti::dash
