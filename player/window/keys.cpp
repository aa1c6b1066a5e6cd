#include "player/window/keys.h"

#include <optional>

#include <SDL.h>

namespace tutti::player {
namespace {

std::optional<Action> action_of_key(SDL_Keycode key) {
    switch (key) {
        case SDLK_LEFT: return Action::step_back;
        case SDLK_RIGHT: return Action::step_forward;
        case SDLK_DOWN: return Action::leap_back;
        case SDLK_UP: return Action::leap_forward;
        case SDLK_BACKSPACE: return Action::normal_speed;
        case SDLK_ESCAPE: return Action::leave_fullscreen;
        default: return std::nullopt;
    }
}

/// Characters come from text input, so that [ and 9 work on any keyboard layout.
std::optional<Action> action_of_character(char character) {
    switch (character) {
        case ' ':
        case 'p': return Action::toggle_pause;
        case '[': return Action::slower;
        case ']': return Action::faster;
        case 'w': return Action::toggle_waiting;
        case '9': return Action::quieter;
        case '0': return Action::louder;
        case 'm': return Action::toggle_mute;
        case '#': return Action::next_sound;
        case 'j': return Action::next_subtitles;
        case '_': return Action::next_angle;
        case 'v': return Action::toggle_subtitles;
        case 'f': return Action::toggle_fullscreen;
        case 'q': return Action::quit;
        default: return std::nullopt;
    }
}

bool is_toggle(std::optional<Action> action) {
    return action == Action::toggle_pause || action == Action::toggle_mute ||
           action == Action::toggle_waiting || action == Action::toggle_fullscreen;
}

}  // namespace

std::vector<Input> poll_input() {
    std::vector<Input> inputs;
    const auto add = [&inputs](std::uint32_t window, std::optional<Action> action) {
        if (action) inputs.push_back({window, *action});
    };
    bool repeating = false;  // text follows the key press that made it
    for (SDL_Event event; SDL_PollEvent(&event) != 0;) {
        if (event.type == SDL_QUIT) {
            add(0, Action::quit);
        } else if (event.type == SDL_KEYDOWN) {
            repeating = event.key.repeat != 0;
            add(event.key.windowID, action_of_key(event.key.keysym.sym));
        } else if (event.type == SDL_TEXTINPUT) {
            const auto action = action_of_character(event.text.text[0]);
            if (!repeating || !is_toggle(action)) add(event.text.windowID, action);
        } else if (event.type == SDL_WINDOWEVENT) {
            const auto what = event.window.event;
            if (what == SDL_WINDOWEVENT_CLOSE) add(event.window.windowID, Action::quit);
            if (what == SDL_WINDOWEVENT_EXPOSED || what == SDL_WINDOWEVENT_SIZE_CHANGED)
                add(event.window.windowID, Action::redraw);
        }
    }
    return inputs;
}

}  // namespace tutti::player
