#pragma once

#include "dash/presentation.h"

namespace tutti::dash {

/// A local media file as a presentation of one rung, packaged as it is played. None if the URL
/// names anything else. Throws Error if the file cannot be played, or Cancelled.
std::optional<Presentation> open_plain_file(const std::string& url, std::stop_token stop);

}  // namespace tutti::dash
