#pragma once

#include "app/gui/scene.h"

namespace tutti::app::gui {

/// What to do with text that was typed, pasted or dropped: join an invite, or play a URL or a path.
/// None if it is none of these.
std::optional<Navigation::Opening> opening_of(std::string_view text);

}  // namespace tutti::app::gui
