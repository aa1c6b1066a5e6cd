#include "dash/manifest/language.h"

#include <cstdlib>

#include <unicode/locid.h>
#include <unicode/unistr.h>

#include "base/text.h"

namespace tutti::dash {
namespace {

icu::Locale canonical(std::string_view tag) {
    constexpr std::size_t longest_tag = 35;
    return icu::Locale::createCanonical(
        std::string(tag.substr(0, std::min(tag.find_first_of(".@"), longest_tag))).c_str());
}

std::string_view variable(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

}  // namespace

int language_match(std::string_view a, std::string_view b) {
    if (a.empty() || b.empty()) return 0;
    const icu::Locale first = canonical(a);
    const icu::Locale second = canonical(b);
    const std::string_view language = first.getLanguage();
    if (language.empty() || language != second.getLanguage()) return 0;
    return first == second ? 2 : 1;
}

std::string language_name(std::string_view tag) {
    if (language_match(tag, tag) == 0) return {};
    icu::UnicodeString name;
    std::string text;
    return canonical(tag).getDisplayName(icu::Locale::getEnglish(), name).toUTF8String(text);
}

std::vector<std::string> locale_languages() {
    for (const char* name : {"LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"}) {
        if (variable(name).empty()) continue;
        std::vector<std::string> languages;
        for (const std::string_view locale : split(variable(name), ':')) {
            const std::string_view language = locale.substr(0, locale.find_first_of(".@"));
            if (!language.empty() && language != "C" && language != "POSIX")
                languages.emplace_back(language);
        }
        return languages;
    }
    return {};
}

}  // namespace tutti::dash
