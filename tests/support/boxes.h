#pragma once

#include <string>

#include "base/bytes.h"

namespace tutti::test {

template <typename... Integers>
std::string fields(Integers... values) {
    Bytes bytes;
    (append_big_endian(bytes, values), ...);
    return std::string(as_text(bytes));
}

inline std::string box(const std::string& type, const std::string& content) {
    return fields(static_cast<std::uint32_t>(8 + content.size())) + type + content;
}

}  // namespace tutti::test
