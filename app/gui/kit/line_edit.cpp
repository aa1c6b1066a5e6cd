#include "app/gui/kit/line_edit.h"

#include "app/gui/kit/typesetter.h"
#include "base/text.h"

namespace tutti::app::gui {

void LineEdit::insert(std::string_view text) {
    const auto [first, last] = selection();
    text_.erase(first, last - first);
    std::string line(text);
    std::ranges::replace_if(
        line, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
    line = printable(line, most_bytes_ - text_.size());
    text_.insert(first, line);
    place_cursor(first + line.size(), false);
}

void LineEdit::press(const Input& key) {
    const auto [first, last] = selection();
    const bool forwards = key.key == Key::right || key.key == Key::erase;
    switch (key.key) {
        case Key::left:
        case Key::right:
            if (first != last && !key.shift) return place_cursor(forwards ? last : first, false);
            return place_cursor(neighbour(forwards, key.control), key.shift);
        case Key::backspace:
        case Key::erase:
            if (first == last) place_cursor(neighbour(forwards, key.control), true);
            return insert({});
        case Key::home: return place_cursor(0, key.shift);
        case Key::end: return place_cursor(text_.size(), key.shift);
        case Key::select_all: anchor_ = 0; return place_cursor(text_.size(), true);
        default: return;
    }
}

void LineEdit::place_cursor(std::size_t byte, bool selects) {
    cursor_ = std::min(byte, text_.size());
    if (!selects) anchor_ = cursor_;
}

void LineEdit::set(std::string_view text) {
    *this = LineEdit(most_bytes_);
    insert(text);
}

std::string LineEdit::selected() const {
    const auto [first, last] = selection();
    return text_.substr(first, last - first);
}

std::size_t LineEdit::neighbour(bool forwards, bool by_word) const {
    std::vector<std::size_t> stops = cursor_stops(text_);
    std::erase_if(stops, [&](std::size_t stop) {
        const bool is_inner = stop > 0 && stop < text_.size();
        const bool begins_word = is_inner && text_[stop - 1] == ' ' && text_[stop] != ' ';
        return (forwards ? stop <= cursor_ : stop >= cursor_) ||
               (by_word && is_inner && !begins_word);
    });
    return stops.empty() ? cursor_ : forwards ? stops.front() : stops.back();
}

}  // namespace tutti::app::gui
