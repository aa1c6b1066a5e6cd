#pragma once

#include "app/gui/menus.h"
#include "app/gui/seek_bar.h"
#include "app/gui/shortcuts.h"

namespace tutti::app::gui {

/// The title and the bar over the picture, which appear on movement and fade.
class Controls {
public:
    using Act = std::function<void(Action)>;

    /// From the bottom of the picture's area to the top of the bar.
    static constexpr float height = 86;

    void wake(WallTime now) { until_ = now + linger; }
    void hide(WallTime now) { until_ = std::min(until_, now); }
    bool are_visible(WallTime now) const { return now < until_ + fade; }
    bool has_menu() const { return menu_.has_value(); }

    void draw(Ui& ui, Rect area, const Scene& scene, const Act& act);
    /// After all else, so that it lies on top.
    void draw_menu(Ui& ui, Rect area, const Scene& scene);

private:
    static constexpr Duration linger = 2500ms;
    static constexpr Duration fade = 250ms;

    void draw_title(Ui& ui, Rect area, const Scene& scene, const Act& act);
    void draw_times(Ui& ui, Rect row, Rect bounds, const Scene& scene);
    void draw_buttons(Ui& ui, Rect row, const Scene& scene, const Act& act);
    void open(Menu menu, Rect button, Rect row);

    WallTime until_;
    SeekBar seek_bar_;
    std::optional<Menu> menu_;
    Rect menu_anchor_;
};

}  // namespace tutti::app::gui
