#pragma once

#include "dash/media/segment.h"
#include "player/subtitles/cue.h"

namespace tutti::player {

struct SubtitleFile {
    std::vector<Cue> cues;
    /// For ASS, the whole script in UTF-8. It is drawn as it is, and the cues hold only its words.
    std::string script;
};

/// Reads SubRip, WebVTT, TTML or ASS, whatever the file is called. Throws an Error that names it.
SubtitleFile read_subtitle_file(const std::string& path);

/// The cues of a stream's segment, on the film's timeline. Throws Error if it is damaged.
std::vector<Cue> cues_of(const dash::Segment& segment);

}  // namespace tutti::player
