#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.h"
#include "base/time.h"

namespace tutti {

std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// The number that the whole text spells, ignoring white space around it.
template <typename Number>
std::optional<Number> parse_number(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('+')) text.remove_prefix(1);
    Number value{};
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc{} || stop != end) return std::nullopt;
    return value;
}

bool is_utf8(std::string_view text);

/// Valid UTF-8 on one line, safe for a terminal: control characters and bad bytes become U+FFFD.
/// Text beyond `max_bytes` is cut off between characters.
std::string printable(std::string_view text, std::size_t max_bytes = std::string::npos);

/// Escapes everything but letters, digits, "-._~" and the characters of `keep`.
std::string percent_encoded(std::string_view text, std::string_view keep = {});
std::string percent_decoded(std::string_view text);

/// In lower case.
std::string to_hex(ByteView bytes);

/// A position as people write it: "1:05" or "1:02:05".
std::string clock_text(Duration span);

}  // namespace tutti
