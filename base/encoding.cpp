#include "base/encoding.h"

#include <algorithm>
#include <cstdint>

#include <iconv.h>

#include "base/bytes.h"
#include "base/error.h"
#include "base/handle.h"
#include "base/text.h"

namespace tutti {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

/// A unit that cannot be converted becomes U+FFFD.
std::string convert(std::string_view bytes, const std::string& encoding, std::size_t unit) {
    iconv_t opened = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1)
        throw Error("the encoding \"{}\" is unknown", encoding);
    const Handle<void, iconv_close> converter(opened);

    std::string text;
    std::string piece(std::size_t{1} << 16, '\0');
    while (!bytes.empty()) {
        char* in = const_cast<char*>(bytes.data());
        char* out = piece.data();
        std::size_t in_left = bytes.size();
        std::size_t out_left = piece.size();
        iconv(converter.get(), &in, &in_left, &out, &out_left);
        text.append(piece.data(), out);
        if (in_left == bytes.size()) {
            text += "\uFFFD";
            in_left -= std::min(unit, in_left);
        }
        bytes.remove_prefix(bytes.size() - in_left);
    }
    return text;
}

/// Bad bytes become U+FFFD. iconv would let codes beyond Unicode pass.
std::string repaired(std::string_view bytes) {
    constexpr std::size_t longest = 4;
    std::string text;
    while (!bytes.empty()) {
        std::size_t length = 1;
        while (length <= longest && !is_utf8(bytes.substr(0, length))) ++length;
        text += length <= longest ? bytes.substr(0, length) : "\uFFFD";
        bytes.remove_prefix(length <= longest ? length : 1);
    }
    return text;
}

/// Markup and timestamps are ASCII, so in UTF-16 many of the even or of the odd bytes are zero.
bool has_zeros_at(std::string_view bytes, std::size_t parity) {
    bytes = bytes.substr(0, 64);
    std::size_t zeros = 0;
    for (std::size_t i = parity; i < bytes.size(); i += 2) zeros += bytes[i] == '\0' ? 1U : 0U;
    return 3 * zeros > bytes.size();
}

std::string decode(std::string_view bytes, const std::string& legacy) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return convert(bytes, "UTF-32LE", 4);
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return convert(bytes, "UTF-32BE", 4);
    if (bytes.starts_with("\xFF\xFE") || has_zeros_at(bytes, 1))
        return convert(bytes, "UTF-16LE", 2);
    if (bytes.starts_with("\xFE\xFF") || has_zeros_at(bytes, 0))
        return convert(bytes, "UTF-16BE", 2);
    if (is_utf8(bytes)) return std::string(bytes);
    return bytes.starts_with(utf8_mark) ? repaired(bytes) : convert(bytes, legacy, 1);
}

}  // namespace

std::string utf8_of(char32_t code) {
    Bytes bytes;
    append_big_endian(bytes, code);
    return convert(as_text(bytes), "UTF-32BE", 4);
}

std::string to_utf8(std::string_view bytes, const std::string& legacy) {
    std::string text = decode(bytes, legacy);
    while (text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
    return text;
}

}  // namespace tutti
