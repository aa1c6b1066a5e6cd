#include "dash/pack/cue.h"

#include <algorithm>
#include <array>
#include <utility>

#include <fmt/core.h>

#include "base/text.h"

namespace tutti::dash::pack {
namespace {

/// ReadOrder, Layer, Style, Name, three margins and Effect.
constexpr int fields_before_text = 8;
/// Their letters are the same in ASS and in WebVTT.
constexpr std::string_view styles = "biu";

/// `key` is a place on a numeric keypad.
std::string settings_for(int key) {
    constexpr std::array rows{"", " line:50%", " line:0"};
    constexpr std::array columns{" align:left", "", " align:right"};
    const auto place = static_cast<std::size_t>(key - 1);
    return std::string(trimmed(std::string(rows[place / 3]) + columns[place % 3]));
}

class CueBuilder {
public:
    void apply(std::string_view tag) {
        if (tag.empty()) return;
        const char letter = tag.front();
        const auto value = parse_number<int>(tag.substr(1));
        if (letter == 'r') wanted_.clear();
        if (letter == 'p' && value) is_drawing_ = *value != 0;
        if (styles.find(letter) != std::string_view::npos && (value || tag.size() == 1)) {
            std::erase(wanted_, letter);
            if (value.value_or(0) != 0) wanted_ += letter;
        }
        if (tag.starts_with("an")) {
            const int key = parse_number<int>(tag.substr(2)).value_or(0);
            if (key >= 1 && key <= 9) cue_.settings = settings_for(key);
        }
    }

    void write(char letter) {
        if (is_drawing_ || letter == '\r') return;
        // A blank line would end the cue.
        if (letter == '\n') {
            breaks_line_ = !cue_.text.empty();
            return;
        }
        if (std::exchange(breaks_line_, false)) cue_.text += '\n';
        restyle();
        switch (letter) {
            case '&': cue_.text += "&amp;"; break;
            case '<': cue_.text += "&lt;"; break;
            case '>': cue_.text += "&gt;"; break;
            default: cue_.text += letter;
        }
    }

    Cue finish() {
        wanted_.clear();
        restyle();
        return cue_;
    }

private:
    /// ASS switches styles in any order, while WebVTT's tags must nest.
    void restyle() {
        for (; !wanted_.starts_with(open_); open_.pop_back())
            cue_.text += fmt::format("</{}>", open_.back());
        for (const char style : wanted_.substr(open_.size()))
            cue_.text += fmt::format("<{}>", style);
        open_ = wanted_;
    }

    Cue cue_;
    std::string wanted_;
    std::string open_;
    bool is_drawing_ = false;
    bool breaks_line_ = false;
};

/// What a backslash before this letter stands for; zero if just for itself.
char unescaped(char letter) {
    if (letter == 'N' || letter == 'n') return '\n';
    if (letter == 'h') return ' ';
    return letter == '{' || letter == '}' || letter == '\\' ? letter : '\0';
}

}  // namespace

Cue cue_from_ass(std::string_view event, Braces braces) {
    for (int field = 0; field < fields_before_text; ++field)
        event.remove_prefix(event.find(',') + 1);

    const std::string_view opening = braces == Braces::comment ? "{" : "{\\";
    CueBuilder builder;
    while (!event.empty()) {
        std::size_t length = 1;
        if (event.starts_with(opening) && event.find('}') != std::string_view::npos) {
            length = event.find('}') + 1;
            const auto tags = split(event.substr(1, length - 2), '\\');
            std::for_each(tags.begin() + 1, tags.end(), [&](auto tag) { builder.apply(tag); });
        } else if (event.front() == '\\' && event.size() > 1 && unescaped(event[1]) != '\0') {
            length = 2;
            builder.write(unescaped(event[1]));
        } else {
            builder.write(event.front());
        }
        event.remove_prefix(length);
    }
    return builder.finish();
}

}  // namespace tutti::dash::pack
