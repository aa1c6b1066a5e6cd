#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "app/gui/kit/rect.h"

namespace tutti::app::gui {

/// Keys that make no character. The rest arrive as text, so they work on any keyboard layout.
enum class Key {
    none,
    enter,
    escape,
    tab,
    backspace,
    erase,
    left,
    right,
    up,
    down,
    home,
    end,
    select_all,
    copy,
    cut,
    paste,
    undo,
    open,
    quit,  // with Ctrl
    media_play,
    media_stop,
    media_next,
    media_previous,
    media_mute,
};

/// One thing that the user did.
struct Input {
    enum class Kind { none, key, text, drop, move, press, release, wheel, leave, exposure, close };

    Kind kind = Kind::none;
    std::uint32_t window = 0;  // 0: meant for all windows
    Key key = Key::none;
    bool shift = false;
    bool control = false;
    bool repeats = false;
    std::string text;  // typed or dropped
    Point pointer;     // in the window's own units; for the wheel, how far it turned
    int button = 0;    // 0 is the primary one, 1 the secondary
    int clicks = 0;

    bool is(Key wanted) const { return kind == Kind::key && key == wanted; }
    bool is_text(std::string_view wanted) const { return kind == Kind::text && text == wanted; }
};

// Main thread only.
std::vector<Input> poll_input();
std::string clipboard();
void set_clipboard(const std::string& text);

}  // namespace tutti::app::gui
