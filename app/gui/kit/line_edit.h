#pragma once

#include <string>

#include "app/gui/kit/input.h"

namespace tutti::app::gui {

/// A line of text that is being edited. It is always printable UTF-8.
class LineEdit {
public:
    explicit LineEdit(std::size_t most_bytes) : most_bytes_(most_bytes) {}

    /// Replaces the selection. Line breaks become spaces, and what does not fit is left out.
    void insert(std::string_view text);
    /// Moving and erasing; other keys are ignored. With Control they go by words.
    void press(const Input& key);
    void place_cursor(std::size_t byte, bool selects);
    void set(std::string_view text);

    const std::string& text() const { return text_; }
    std::size_t cursor() const { return cursor_; }
    std::pair<std::size_t, std::size_t> selection() const { return std::minmax(cursor_, anchor_); }
    std::string selected() const;

private:
    std::size_t neighbour(bool forwards, bool by_word) const;

    std::size_t most_bytes_;
    std::string text_;
    std::size_t cursor_ = 0;
    std::size_t anchor_ = 0;
};

}  // namespace tutti::app::gui
