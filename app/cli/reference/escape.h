#pragma once

#include <map>
#include <string>
#include <string_view>

namespace tutti::app {

inline std::string escaped(std::string_view text, const std::map<char, std::string>& escapes) {
    std::string result;
    for (const char letter : text) {
        const auto escape = escapes.find(letter);
        result += escape != escapes.end() ? escape->second : std::string{letter};
    }
    return result;
}

}  // namespace tutti::app
