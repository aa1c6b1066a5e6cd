#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/time.h"

namespace tutti::player {

struct TextStyle {
    bool bold = false;
    bool italic = false;
    bool underline = false;
    std::optional<std::uint32_t> colour;  // 0xRRGGBB

    bool operator==(const TextStyle&) const = default;
};

/// Its text is only text: whatever was markup in the source has become the style.
struct TextSpan {
    std::string text;
    TextStyle style;

    bool operator==(const TextSpan&) const = default;
};

struct Cue {
    enum class Side { left, centre, right };

    MediaTime start;
    MediaTime end;
    std::vector<TextSpan> spans;
    bool at_top = false;
    Side side = Side::centre;

    bool operator==(const Cue&) const = default;
};

std::string plain_text(const Cue& cue);

/// A CSS colour name, #RRGGBB with or without alpha, or rgb(R,G,B).
std::optional<std::uint32_t> parse_colour(std::string_view text);

/// The cue as the text of an ASS event, in which its own braces and backslashes mean nothing.
std::string ass_text(const Cue& cue);

}  // namespace tutti::player
