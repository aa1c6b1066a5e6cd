#pragma once

#include <map>

#include "app/gui/kit/text_field.h"
#include "app/gui/scene.h"

namespace tutti::app::gui {

/// The room's chat: in the side panel or, while that does not show it, over the picture.
class ChatView {
public:
    /// Notes which lines are new. Call it regularly.
    void observe(WallTime now, const Company& company);
    void begin_typing();
    /// Whether there is anything to draw over the picture.
    bool is_active(WallTime now) const { return is_typing_ || now < last_arrival_ + linger; }
    bool is_typing() const { return is_typing_; }
    bool has_unread() const { return has_unread_; }

    void draw_in_panel(Ui& ui, Rect area, const Scene& scene);
    void draw_over_picture(Ui& ui, Rect area, const Scene& scene);

private:
    static constexpr Duration linger = 8s;

    /// Returns whether Enter was pressed.
    bool draw_field(Ui& ui, Rect area, const Scene& scene);

    TextField field_{sync::max_chat_bytes};
    bool is_typing_ = false;
    std::map<std::uint64_t, WallTime> arrivals_;  // by the lines' keys
    WallTime last_arrival_;
    bool has_unread_ = false;
};

/// The same for a name wherever it appears, and on every friend's screen.
Colour colour_of(std::string_view name);

}  // namespace tutti::app::gui
