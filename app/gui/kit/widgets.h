#pragma once

#include <optional>

#include "app/gui/kit/icons.h"
#include "app/gui/kit/ui.h"

// Those that return bool say whether they were clicked.

namespace tutti::app::gui {

enum class Look { primary, plain, quiet };

float button_width(Ui& ui, std::string_view label);
/// `name` is needed only if another in the layer has the same label.
bool button(Ui& ui, Rect area, std::string_view label, Look look = Look::plain,
            std::string_view name = {});
/// `hint` names it, and shows while the pointer or the focus is on it.
bool icon_button(Ui& ui, Rect area, Icon icon, std::string_view name, std::string_view hint,
                 bool is_lit = false);
/// The background of anything that can be clicked, such as a row of a list.
Touch pad(Ui& ui, Rect area, std::string_view name, Colour at_rest = {0, 0});
bool toggle(Ui& ui, Rect area, std::string_view label, bool is_on);
/// From 0 to 1. Returns the new value while it is being moved.
std::optional<float> slider(Ui& ui, Rect area, std::string_view name, float value);
/// Returns -1 or 1 for the button that was clicked, and otherwise 0.
int stepper(Ui& ui, Rect area, std::string_view label, std::string_view value);

void ring(const Ui& ui, Rect area, const Touch& touch, float radius = theme::radius);
void tooltip(Ui& ui, Rect anchor, std::string_view text);
void spinner(Ui& ui, Point centre, float radius);
void card(const Ui& ui, Rect area, Colour colour = theme::glass);

/// A card with a title over a darkened window. Returns false once the user has dismissed it.
bool sheet(Ui& ui, const char* title, Point size, const std::function<void(Rect)>& content);

/// A message of ours, as a sentence on the screen.
std::string capitalised(std::string text);

}  // namespace tutti::app::gui
