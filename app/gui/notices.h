#pragma once

#include <deque>
#include <mutex>

#include "app/gui/kit/widgets.h"

namespace tutti::app::gui {

/// Short messages in the top corner, each shown for as long as it takes to read.
class Notices {
public:
    /// Thread-safe.
    void add(const std::string& text);
    /// The answer to a key. It is brief, and replaces the last such.
    void announce(const std::string& text);

    void clear();
    bool is_empty() const;
    /// Cuts what it uses off the area's top.
    void draw(Ui& ui, Rect& area);

private:
    struct Notice {
        std::string text;
        WallTime until;
        bool is_answer = false;
    };

    mutable std::mutex mutex_;
    std::deque<Notice> notices_;  // guarded by mutex_
};

/// A few lines on dark glass, as wide as they need within the area. Returns their height.
float draw_bubble(Ui& ui, Rect area, std::string_view text, float opacity = 1);

}  // namespace tutti::app::gui
