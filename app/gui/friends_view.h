#pragma once

#include "app/gui/scene.h"

namespace tutti::app::gui {

/// The invite, who is here and how they are doing, and what can be done to the room as a whole.
void draw_friends(Ui& ui, Rect area, const Scene& scene);

void copy_invite(const Scene& scene);

}  // namespace tutti::app::gui
