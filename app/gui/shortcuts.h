#pragma once

#include <optional>

#include "app/gui/kit/ui.h"

namespace tutti::app::gui {

enum class Action {
    toggle_pause,
    pause,
    step_back,
    step_forward,
    leap_back,
    leap_forward,
    restart,
    undo_seek,
    slower,
    faster,
    normal_speed,
    next_item,
    quieter,
    louder,
    toggle_mute,
    sound_earlier,
    sound_later,
    next_sound,
    next_subtitles,
    toggle_subtitles,
    next_angle,
    chat,
    toggle_panel,
    ready,
    step_out,
    toggle_waiting,
    copy_invite,
    paste,
    toggle_fullscreen,
    toggle_insight,
    show_keys,
    open,
    quit,
};

/// The keys are mpv's, where it has one.
std::optional<Action> action_of(const Input& input);

/// Returns false once it has been dismissed.
bool draw_shortcuts(Ui& ui);

}  // namespace tutti::app::gui
