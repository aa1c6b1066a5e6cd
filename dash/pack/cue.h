#pragma once

#include <string>
#include <string_view>

#include "base/time.h"

namespace tutti::dash::pack {

/// A subtitle in the syntax of WebVTT.
struct Cue {
    Duration start{};
    Duration end{};
    std::string text;
    std::string settings;
};

/// What braces without a tag enclose. FFmpeg leaves those of other formats unescaped.
enum class Braces { comment, text };

/// From the ASS event that FFmpeg makes of every kind of text subtitle. Italics, bold, underlining
/// and the place on the screen are kept. The times are left to the caller.
Cue cue_from_ass(std::string_view event, Braces braces);

}  // namespace tutti::dash::pack
