#pragma once

#include <string>
#include <string_view>

#include "dash/manifest/links.h"
#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// `url` is where the bytes came from. Without `fetch`, remote elements stay unresolved. Throws an
/// Error that names the manifest and what is wrong.
Manifest parse_manifest(std::string_view bytes, const std::string& url,
                        const FetchLink& fetch = {});

}  // namespace tutti::dash
