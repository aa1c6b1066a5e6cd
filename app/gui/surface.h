#pragma once

#include "app/gui/kit/ui.h"
#include "player/window/window.h"

namespace tutti::app::gui {

/// A window with a picture and the interface over it. It draws only when either has changed.
class Surface {
public:
    /// Throws Error if there is no display.
    explicit Surface(const player::WindowOptions& options)
        : window_(options), ui_(window_.renderer()) {}

    player::Window& window() { return window_; }
    /// In points.
    float width() const { return static_cast<float>(window_.pixels().width) / window_.scale(); }
    int in_pixels(float points) const { return static_cast<int>(points * window_.scale()); }

    void build(WallTime now, Input input, const Ui::Screen& screen);
    /// Builds a frame if one is due. None is while the interface `is_active` no longer, and has
    /// gone.
    void tend(WallTime now, bool is_active, const Ui::Screen& screen);
    void set_picture(const player::Picture& picture);
    void clear_picture();
    void present(const player::Overlay& overlay);
    /// Whether something moves, or is about to.
    bool is_busy() const { return ui_.is_animating(); }

private:
    player::Window window_;
    Ui ui_;
    WallTime built_;
    bool was_active_ = false;
    std::optional<player::Overlay> drawn_;  // none: it must be drawn again
};

}  // namespace tutti::app::gui
