#pragma once

#include "player/subtitles/cue.h"

namespace tutti::player {

/// Reads TTML and its IMSC text profile: timing, line breaks, weight, slant, underline, colour, and
/// whether a region is at the top. An open end is `forever`. Throws Error if it is not XML.
std::vector<Cue> parse_ttml(std::string_view bytes);

}  // namespace tutti::player
