#pragma once

#include "app/gui/scene.h"
#include "base/handle.h"

namespace tutti::app::gui {

/// Where the film is, what is buffered, and what lies under the pointer.
class SeekBar {
public:
    /// The preview stays within `bounds`.
    void draw(Ui& ui, Rect area, Rect bounds, const Scene& scene);
    bool is_dragged() const { return !dragged_in_.expired(); }

private:
    void draw_preview(Ui& ui, Point foot, Rect bounds, MediaTime time, const Scene& scene);

    /// A drag that outlasts its film does not count for the next.
    std::weak_ptr<Viewer> dragged_in_;
    bool was_held_ = false;
    std::shared_ptr<const Thumbnail> thumbnail_;
    std::shared_ptr<SDL_Texture> texture_;
};

/// Such as "1:05", or when live, "-0:30".
std::string place_text(MediaTime time, const dash::Extent& extent);

}  // namespace tutti::app::gui
