#include "sync/invite.h"

#include <algorithm>

#include "base/error.h"
#include "base/text.h"
#include "sync/address.h"
#include "sync/wire/transfer.h"

namespace tutti::sync {
namespace {

constexpr std::string_view scheme = "tutti://";
/// RFC 4648, in lower case. No messenger takes any of these for formatting or for the link's end.
constexpr std::string_view alphabet = "abcdefghijklmnopqrstuvwxyz234567";
constexpr std::size_t checksum_size = 3;
constexpr std::uint8_t is_secure = 1;
constexpr std::uint8_t is_typed = 2;
/// The other bits of the first byte are for later formats.
constexpr std::uint8_t known_flags = is_secure | is_typed;

std::string to_base32(ByteView bytes) {
    std::string text;
    unsigned pending = 0;
    unsigned bits = 0;
    for (const std::uint8_t byte : bytes) {
        pending = pending << 8U | byte;
        for (bits += 8; bits >= 5; bits -= 5) text += alphabet[pending >> (bits - 5) & 31U];
    }
    if (bits > 0) text += alphabet[pending << (5 - bits) & 31U];
    return text;
}

/// All of `text` is in the alphabet.
Bytes from_base32(std::string_view text) {
    Bytes bytes;
    unsigned pending = 0;
    unsigned bits = 0;
    for (const char letter : text) {
        pending = pending << 5U | static_cast<unsigned>(alphabet.find(letter));
        bits += 5;
        if (bits < 8) continue;
        bits -= 8;
        bytes.push_back(static_cast<std::uint8_t>(pending >> bits));
    }
    return bytes;
}

/// Without its checksum; none if that is wrong.
std::optional<Bytes> checked(Bytes token) {
    if (token.size() <= 1 + sizeof(KeyPrint) + checksum_size) return std::nullopt;
    const ByteView sum = ByteView(token).last(checksum_size);
    const ByteView body = ByteView(token).first(token.size() - checksum_size);
    if (!std::equal(sum.begin(), sum.end(), hash_of(body).begin())) return std::nullopt;
    token.resize(body.size());
    return token;
}

/// A mail program may have broken the line anywhere in the token, and words may follow it.
std::optional<Bytes> token_in(std::string_view text) {
    std::string letters;
    for (const char letter : lowercase(text) + '.') {
        if (alphabet.find(letter) != std::string_view::npos) {
            letters += letter;
            continue;
        }
        if (auto token = checked(from_base32(letters))) return token;
        if (!trimmed({&letter, 1}).empty()) break;
    }
    return std::nullopt;
}

Invite invite_of(std::string_view place, ByteView token) {
    Reader wire(token);
    const auto flags = wire.input.read<std::uint8_t>();
    if ((flags & ~known_flags) != 0)
        throw Error("this invite was made by a newer Tutti; update yours to use it");
    if (!parse_address(place.substr(0, place.find('/'))))
        throw Error("this invite is damaged: it has no address of the form HOST:PORT");
    Invite invite{fmt::format("{}://{}", (flags & is_secure) != 0 ? "https" : "http", place)};
    transfer(wire, invite.host);
    if ((flags & is_typed) != 0) {
        wire.rest(invite.key.emplace<std::string>());
    } else {
        transfer(wire, invite.key.emplace<GeneratedKey>());
    }
    return invite;
}

}  // namespace

std::string to_string(const Invite& invite) {
    const auto* typed = std::get_if<std::string>(&invite.key);
    const ByteView key = typed != nullptr ? as_bytes(*typed) : std::get<GeneratedKey>(invite.key);
    Writer token;
    token.bytes.push_back(static_cast<std::uint8_t>(
        (invite.server.starts_with("https") ? is_secure : 0) | (typed != nullptr ? is_typed : 0)));
    token.rest(invite.host);
    token.rest(key);
    const auto hash = hash_of(token.bytes);
    token.bytes.insert(token.bytes.end(), hash.begin(), hash.begin() + checksum_size);
    return fmt::format("{}{}/{}", scheme, invite.server.substr(invite.server.find("://") + 3),
                       to_base32(token.bytes));
}

bool mentions_invite(std::string_view text) {
    return lowercase(text).find(scheme) != std::string::npos;
}

Invite parse_invite(std::string_view text) {
    constexpr std::size_t longest = 4096;
    const std::size_t start = lowercase(text).find(scheme);
    if (start == std::string::npos)
        throw Error("that is not an invite: those begin with {}", scheme);
    text = text.substr(start + scheme.size(), longest);
    const std::size_t slash = text.substr(0, text.find_first_of(" \t\r\n")).rfind('/');
    // A browser may have added a slash.
    for (const std::size_t cut : {slash, text.substr(0, slash).rfind('/')}) {
        if (cut == std::string_view::npos) break;
        if (const auto token = token_in(text.substr(cut + 1)))
            return invite_of(text.substr(0, cut), *token);
    }
    throw Error("this invite is cut short or mistyped; ask your friend to send it again");
}

RoomKey room_key_of(const Invite& invite) {
    return std::visit([](const auto& key) { return derive_room_key(key); }, invite.key);
}

}  // namespace tutti::sync
