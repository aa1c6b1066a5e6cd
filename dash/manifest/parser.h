#pragma once

#include <string>
#include <string_view>

#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// `url` is where the text came from. Throws an Error that names it and what is wrong.
Manifest parse_manifest(std::string_view text, const std::string& url);

}  // namespace tutti::dash
