#include "player/subtitles/cue.h"

#include <array>

extern "C" {
#include <libavutil/parseutils.h>
}

#include <fmt/core.h>

#include "base/text.h"

namespace tutti::player {
namespace {

/// ASS has no escape for a backslash. An invisible word joiner keeps it from what follows.
std::string escaped(std::string_view text) {
    std::string result;
    for (const char c : text) {
        switch (c) {
            case '\\': result += "\\\u2060"; break;
            case '{': result += "\\{"; break;
            case '}': result += "\\}"; break;
            case '\n': result += "\\N"; break;
            default: result += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
        }
    }
    return result;
}

}  // namespace

std::string plain_text(const Cue& cue) {
    std::string text;
    for (const TextSpan& span : cue.spans) text += span.text;
    return text;
}

std::optional<std::uint32_t> parse_colour(std::string_view text) {
    const std::string name = lowercase(trimmed(text));
    std::array<std::uint8_t, 4> rgba{};
    if (name.starts_with("rgb") && name.ends_with(')')) {
        const auto open = name.find('(') + 1;
        const auto parts = split(std::string_view(name).substr(open, name.size() - open - 1), ',');
        if (parts.size() < 3) return std::nullopt;
        for (std::size_t i = 0; i < 3; ++i)
            rgba[i] = parse_number<std::uint8_t>(parts[i]).value_or(255);
    } else if (name.empty() || name == "random" ||
               av_parse_color(rgba.data(), name.c_str(), -1, nullptr) < 0) {
        return std::nullopt;
    }
    return std::uint32_t{rgba[0]} << 16 | std::uint32_t{rgba[1]} << 8 | rgba[2];
}

std::string ass_text(const Cue& cue) {
    // Placements are numbered as on a keypad.
    std::string text = fmt::format("{{\\an{}}}", (cue.at_top ? 7 : 1) + static_cast<int>(cue.side));
    for (const auto& [words, style] : cue.spans) {
        const std::uint32_t rgb = style.colour.value_or(0xFFFFFF);
        text += fmt::format(R"({{\b{:d}\i{:d}\u{:d}\c&H{:02X}{:02X}{:02X}&}}{})", style.bold,
                            style.italic, style.underline, rgb & 0xFF, rgb >> 8 & 0xFF, rgb >> 16,
                            escaped(words));
    }
    return text;
}

}  // namespace tutti::player
