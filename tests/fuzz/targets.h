#pragma once

#include <array>
#include <optional>
#include <stdexcept>

#include "base/bytes.h"
#include "base/error.h"

// A target gives any bytes to one parser. It returns if the parser kept its promises, which may be
// by refusing the bytes, and throws otherwise. libFuzzer and the tests call the same functions.

namespace tutti::fuzz {

void manifest(ByteView input);
void sidx(ByteView input);
void cues(ByteView input);
void subtitles(ByteView input);
void layers(ByteView input);
void datagram(ByteView input);
void peer(ByteView input);
void stun(ByteView input);
void session_object(ByteView input);
void invite(ByteView input);
void ipc(ByteView input);
void settings(ByteView input);

struct Target {
    std::string_view name;  // also that of its folder in inputs/
    void (*run)(ByteView);
};

inline constexpr std::array targets{
    Target{"manifest", manifest},
    Target{"sidx", sidx},
    Target{"cues", cues},
    Target{"subtitles", subtitles},
    Target{"layers", layers},
    Target{"datagram", datagram},
    Target{"peer", peer},
    Target{"stun", stun},
    Target{"session_object", session_object},
    Target{"invite", invite},
    Target{"ipc", ipc},
    Target{"settings", settings},
};

/// What it throws is no Error, so that it cannot pass for a refusal.
inline void require(bool holds, const char* promise) {
    if (!holds) throw std::logic_error(fmt::format("it is not true that {}", promise));
}

/// For a call that is documented to throw Error. From any other, an Error is a fault too.
template <typename Call>
auto unless_refused(Call call) -> std::optional<decltype(call())> {
    try {
        return call();
    } catch (const Error&) {
        return std::nullopt;
    }
}

}  // namespace tutti::fuzz
