#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/bytes.h"
#include "dash/manifest/manifest.h"

struct AVPacket;

namespace tutti::dash {

using Key = std::array<std::uint8_t, 16>;
using KeyRing = std::map<KeyId, Key>;

/// 32 hexadecimal digits, with or without a UUID's dashes.
std::optional<KeyId> parse_key_id(std::string_view text);
/// KID:KEY.
std::optional<std::pair<KeyId, Key>> parse_key_pair(std::string_view text);

/// Undoes Common Encryption (ISO/IEC 23001-7) in place, if the demuxer marked the packet with it.
/// FFmpeg's own option takes one key for all key ids. Throws Error if the key is not in the ring,
/// or the scheme is neither cenc nor cbcs.
void decrypt(AVPacket& packet, const KeyRing& keys);

}  // namespace tutti::dash
