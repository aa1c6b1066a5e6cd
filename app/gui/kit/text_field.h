#pragma once

#include "app/gui/kit/line_edit.h"
#include "app/gui/kit/ui.h"

namespace tutti::app::gui {

/// While it has the focus, it takes all that is typed, so that nothing is mistaken for a shortcut.
class TextField {
public:
    explicit TextField(std::size_t most_bytes) : edit_(most_bytes) {}

    /// Returns whether Enter was pressed. `hint` shows while it is empty, and names it.
    bool draw(Ui& ui, Rect area, std::string_view hint);
    /// From its next drawing on.
    void focus() { wants_focus_ = true; }
    bool has_focus() const { return has_focus_ || wants_focus_; }

    const std::string& text() const { return edit_.text(); }
    void set(std::string_view text) { edit_.set(text); }

private:
    bool take_keys(Ui& ui);
    void follow_cursor(Ui& ui, float width);
    float offset_of(Ui& ui, std::size_t byte) const;
    std::string_view visible() const;

    LineEdit edit_;
    std::size_t first_visible_ = 0;
    bool wants_focus_ = false;
    bool has_focus_ = false;
};

}  // namespace tutti::app::gui
