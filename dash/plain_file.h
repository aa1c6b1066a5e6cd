#pragma once

#include "dash/manifest/manifest.h"

namespace tutti::dash {

/// The manifest that a local media file would have: one rung, which is the file itself, beginning
/// at 0. None if the URL names anything else. Throws Error if the file cannot be read.
std::optional<Manifest> manifest_of_plain_file(const std::string& url);

}  // namespace tutti::dash
