#pragma once

#include <string_view>

#include "app/settings/settings.h"

// The settings file's text. An empty text stands for the defaults.

namespace tutti::app {

/// A field that is missing, of the wrong type or out of range has its default. Throws Error if the
/// text is no JSON object.
Settings parse_settings(std::string_view text);

/// The text with the fields in which `after` differs from `before`. All else stays, understood or
/// not, as it may be another version's.
std::string with_changes(std::string_view text, const Settings& before, const Settings& after);

}  // namespace tutti::app
