#pragma once

#include <cstdint>
#include <vector>

namespace tutti::player {

enum class Action {
    toggle_pause,
    step_back,
    step_forward,
    leap_back,
    leap_forward,
    slower,
    faster,
    normal_speed,
    toggle_waiting,
    quieter,
    louder,
    toggle_mute,
    next_sound,
    next_subtitles,
    next_angle,
    toggle_subtitles,
    toggle_fullscreen,
    leave_fullscreen,
    redraw,
    quit,
};

struct Input {
    std::uint32_t window = 0;  // 0: meant for all windows
    Action action = Action::quit;
};

/// What the user did in any window since the last call. The keys are mpv's. Main thread only.
std::vector<Input> poll_input();

}  // namespace tutti::player
