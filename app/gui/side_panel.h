#pragma once

#include "app/gui/chat_view.h"

namespace tutti::app::gui {

/// Friends, chat and queue, beside the picture.
class SidePanel {
public:
    enum class Tab { friends, chat, queue };

    void open(Tab tab) {
        is_open_ = true;
        tab_ = tab;
    }
    void toggle() { is_open_ = !is_open_; }
    bool is_open() const { return is_open_; }
    bool shows(Tab tab) const { return is_open_ && tab_ == tab; }
    /// 0 while it is closed.
    float width(float screen_width) const {
        return !is_open_ ? 0.F : screen_width < 900 ? 272.F : 320.F;
    }

    void draw(Ui& ui, Rect area, ChatView& chat, const Scene& scene);

private:
    void draw_tabs(Ui& ui, Rect row, ChatView& chat);
    void draw_queue(Ui& ui, Rect area, const Scene& scene);

    bool is_open_ = false;
    Tab tab_ = Tab::friends;
    TextField link_{dash::max_url_bytes};
};

}  // namespace tutti::app::gui
