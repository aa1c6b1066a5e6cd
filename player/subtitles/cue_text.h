#pragma once

#include "player/subtitles/cue.h"

namespace tutti::player {

/// WebVTT's cue text: every <…> is a tag, and a literal < or & is written as an entity.
std::vector<TextSpan> parse_webvtt_text(std::string_view text);

/// SubRip's: only <b>, <i>, <u>, <s>, <font> and {\…} are markup. All else is text, such as "x < y"
/// or "&amp;".
std::vector<TextSpan> parse_subrip_text(std::string_view text);

}  // namespace tutti::player
