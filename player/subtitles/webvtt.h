#pragma once

#include "base/bytes.h"
#include "player/subtitles/cue.h"

namespace tutti::player {

// Both take UTF-8 with any line ends, and pass over blocks that are no cues.
std::vector<Cue> parse_webvtt(std::string_view text);
std::vector<Cue> parse_subrip(std::string_view text);

/// One sample of WebVTT in MP4 (ISO/IEC 14496-30), whose cues last as long as it does.
std::vector<Cue> parse_webvtt_sample(ByteView sample, MediaTime start, MediaTime end);

}  // namespace tutti::player
