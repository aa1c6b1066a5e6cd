#include "player/subtitles/cue_text.h"

#include <algorithm>
#include <array>

#include "base/encoding.h"
#include "base/text.h"

namespace tutti::player {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t longest_tag = 256;

/// Collects text under the tags that are open.
class SpanBuilder {
public:
    void add(std::string_view text) {
        if (text.empty()) return;
        if (spans.empty() || spans.back().style != style()) spans.push_back({"", style()});
        spans.back().text += text;
    }

    void tag(std::string_view inside) {
        const std::string text = lowercase(trimmed(inside));
        const std::string name = name_of(text);
        if (!text.starts_with('/')) {
            open_.emplace_back(name, styled(name, text));
        } else if (const auto match =
                       std::find_if(open_.rbegin(), open_.rend(),
                                    [&](const auto& each) { return each.first == name; });
                   match != open_.rend()) {
            open_.erase(std::prev(match.base()), open_.end());
        }
    }

    static std::string name_of(std::string_view inside) {
        if (inside.starts_with('/')) inside.remove_prefix(1);
        return lowercase(inside.substr(0, inside.find_first_of(". \t\n")));
    }

    std::vector<TextSpan> spans;

private:
    TextStyle style() const { return open_.empty() ? TextStyle{} : open_.back().second; }

    TextStyle styled(std::string_view name, std::string_view tag) const {
        TextStyle result = style();
        result.bold |= name == "b";
        result.italic |= name == "i";
        result.underline |= name == "u";
        std::vector<std::string_view> colours =
            split(tag.substr(0, tag.find(' ')), '.');  // WebVTT's classes
        if (const auto attribute = tag.find("color="); name == "font" && attribute != npos) {
            std::string_view value = tag.substr(attribute + 6);
            if (value.starts_with('"') || value.starts_with('\'')) value.remove_prefix(1);
            colours.push_back(value.substr(0, value.find_first_of("\"' ")));
        }
        for (std::size_t i = 1; i < colours.size(); ++i) {
            if (const auto colour = parse_colour(colours[i])) result.colour = colour;
        }
        return result;
    }

    std::vector<std::pair<std::string, TextStyle>> open_;
};

std::optional<std::string> entity(std::string_view name) {
    using Entry = std::pair<std::string_view, std::string_view>;
    constexpr std::array<Entry, 8> named{{{"amp", "&"},
                                          {"lt", "<"},
                                          {"gt", ">"},
                                          {"quot", "\""},
                                          {"apos", "'"},
                                          {"nbsp", "\u00A0"},
                                          {"lrm", "\u200E"},
                                          {"rlm", "\u200F"}}};
    if (const auto* found = std::ranges::find(named, name, &Entry::first); found != named.end())
        return std::string(found->second);
    if (!name.starts_with('#')) return std::nullopt;
    const bool hexadecimal = name.starts_with("#x") || name.starts_with("#X");
    const char* const end = name.data() + name.size();
    std::uint32_t code = 0;
    if (std::from_chars(name.data() + (hexadecimal ? 2 : 1), end, code, hexadecimal ? 16 : 10)
                .ptr != end ||
        code == 0)
        return std::nullopt;
    return utf8_of(code);
}

std::string without_entities(std::string_view text) {
    constexpr std::size_t longest = 10;
    std::string result;
    while (!text.empty()) {
        const auto end = text.front() == '&' ? text.substr(0, longest).find(';') : npos;
        const auto character = end != npos ? entity(text.substr(1, end - 1)) : std::nullopt;
        result += character ? std::string_view(*character) : text.substr(0, 1);
        text.remove_prefix(character ? end + 1 : 1);
    }
    return result;
}

/// Adds text that may hold override blocks of ASS, such as {\i1}. What is left on either side of a
/// block is never read again, so it cannot join up into a tag.
void add_with_overrides(SpanBuilder& builder, std::string_view text) {
    for (auto open = text.find("{\\"); open != npos; open = text.find("{\\")) {
        builder.add(text.substr(0, open));
        text.remove_prefix(open);
        const auto close = text.substr(0, longest_tag).find_first_of("{}\n", 1);
        if (close == npos || text[close] != '}') {
            builder.add("{");
            text.remove_prefix(1);
            continue;
        }
        for (const std::string_view code : split(text.substr(2, close - 2), '\\')) {
            if (code.size() != 2 || code.find_first_of("biu") != 0) continue;
            builder.tag(std::string{'/', code[0]});
            if (code[1] == '1') builder.tag(code.substr(0, 1));
        }
        text.remove_prefix(close + 1);
    }
    builder.add(text);
}

std::vector<TextSpan> parse(std::string_view text, auto is_tag, auto add_text) {
    SpanBuilder builder;
    for (auto open = text.find('<'); open != npos; open = text.find('<')) {
        add_text(builder, text.substr(0, open));
        text.remove_prefix(open);
        const auto close = text.substr(0, longest_tag).find_first_of("<>", 1);
        if (close != npos && text[close] == '>' && is_tag(text.substr(1, close - 1))) {
            builder.tag(text.substr(1, close - 1));
            text.remove_prefix(close + 1);
        } else {
            builder.add("<");
            text.remove_prefix(1);
        }
    }
    add_text(builder, text);
    return std::move(builder.spans);
}

}  // namespace

std::vector<TextSpan> parse_webvtt_text(std::string_view text) {
    // People write "a < b > c" although they should not.
    return parse(
        text, [](std::string_view inside) { return !inside.empty() && inside.front() != ' '; },
        [](SpanBuilder& builder, std::string_view plain) { builder.add(without_entities(plain)); });
}

std::vector<TextSpan> parse_subrip_text(std::string_view text) {
    const auto is_tag = [](std::string_view inside) {
        const std::string name = SpanBuilder::name_of(inside);
        return name == "font" || ((name == "b" || name == "i" || name == "u" || name == "s") &&
                                  trimmed(inside).size() <= 2);
    };
    return parse(text, is_tag, add_with_overrides);
}

}  // namespace tutti::player
