#pragma once

#include "app/gui/scene.h"

// What stands between the viewer and the film, said in the middle of the picture.

namespace tutti::app::gui {

struct Choice {
    std::string label;
    std::function<void()> action;
};

/// The first choice is the one to recommend. A `modal` one has the keyboard to itself.
void draw_prompt(Ui& ui, Rect area, std::string_view title, const std::string& text,
                 const std::vector<Choice>& choices, bool is_modal = true);
void draw_waiting(Ui& ui, Rect area, const std::string& text);

/// What the film waits for, in a few words; empty if nothing.
std::string cause_of_wait(const Scene& scene);
/// Whether the room or a failure needs the viewer's attention.
bool has_question(const Scene& scene);
void draw_question(Ui& ui, Rect area, const Scene& scene);

}  // namespace tutti::app::gui
