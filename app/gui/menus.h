#pragma once

#include "app/gui/scene.h"

namespace tutti::app::gui {

enum class Menu { speed, sound, subtitles, picture };

/// It rises from `anchor`. Returns false once a choice has been made, or none will be.
bool draw_menu(Ui& ui, Menu menu, Rect anchor, Rect bounds, const Scene& scene);

inline constexpr Duration sound_delay_step = 10ms;

std::string speed_text(double speed);

}  // namespace tutti::app::gui
