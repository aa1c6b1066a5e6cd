#pragma once

#include "app/gui/kit/canvas.h"

namespace tutti::app::gui {

enum class Icon {
    play,
    pause,
    volume,
    muted,
    sound,
    subtitles,
    sliders,
    friends,
    enlarge,
    shrink,
    back,
    close,
    check,
    plus,
    minus,
    folder,
    film,
    key,
};

/// In the middle of the area, at one size for all.
void draw_icon(const Canvas& canvas, Icon icon, Rect area, Colour colour);

}  // namespace tutti::app::gui
