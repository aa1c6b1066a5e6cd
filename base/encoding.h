#pragma once

#include <string>
#include <string_view>

namespace tutti {

/// A text file's content as UTF-8 without a byte-order mark. UTF-16 and UTF-32 are known by their
/// mark, and UTF-16 also by its zero bytes. What is not valid UTF-8 is read as `legacy`, which
/// iconv must know, or else Error is thrown.
std::string to_utf8(std::string_view bytes, const std::string& legacy = "WINDOWS-1252");

/// U+FFFD for what is no character.
std::string utf8_of(char32_t code);

}  // namespace tutti
