#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tutti::dash {

/// 0 for different languages, 1 for the same, 2 if the region or script matches too. "de", "deu",
/// "ger" and "de_AT.UTF-8" are all German.
int language_match(std::string_view a, std::string_view b);

/// In English, such as "German (Austria)". Empty if the tag names no language.
std::string language_name(std::string_view tag);

/// The user's languages, best first, from LANGUAGE, LC_ALL, LC_MESSAGES and LANG.
std::vector<std::string> locale_languages();

}  // namespace tutti::dash
