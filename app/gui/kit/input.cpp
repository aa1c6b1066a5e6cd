#include "app/gui/kit/input.h"

#include <SDL.h>

#include "base/handle.h"

namespace tutti::app::gui {
namespace {

using Kind = Input::Kind;

/// A layout without Latin letters has these where an American one does.
Key chord_of(const SDL_Keysym& symbol) {
    const bool is_latin = symbol.sym < 0x80;
    switch (is_latin ? symbol.sym : SDLK_a + (symbol.scancode - SDL_SCANCODE_A)) {
        case SDLK_a: return Key::select_all;
        case SDLK_c: return Key::copy;
        case SDLK_x: return Key::cut;
        case SDLK_v: return Key::paste;
        case SDLK_z: return Key::undo;
        case SDLK_o: return Key::open;
        case SDLK_q: return Key::quit;
        default: return Key::none;
    }
}

Key key_of(const SDL_Keysym& symbol) {
    switch (symbol.sym) {
        case SDLK_RETURN:
        case SDLK_KP_ENTER: return Key::enter;
        case SDLK_ESCAPE: return Key::escape;
        case SDLK_TAB: return Key::tab;
        case SDLK_BACKSPACE: return Key::backspace;
        case SDLK_DELETE: return Key::erase;
        case SDLK_LEFT: return Key::left;
        case SDLK_RIGHT: return Key::right;
        case SDLK_UP: return Key::up;
        case SDLK_DOWN: return Key::down;
        case SDLK_HOME: return Key::home;
        case SDLK_END: return Key::end;
        case SDLK_INSERT: return (symbol.mod & KMOD_SHIFT) != 0 ? Key::paste : Key::none;
        case SDLK_AUDIOPLAY:
        case SDLK_PAUSE: return Key::media_play;
        case SDLK_AUDIOSTOP: return Key::media_stop;
        case SDLK_AUDIONEXT: return Key::media_next;
        case SDLK_AUDIOPREV: return Key::media_previous;
        case SDLK_AUDIOMUTE:
        case SDLK_MUTE: return Key::media_mute;
        default: return (symbol.mod & KMOD_CTRL) != 0 ? chord_of(symbol) : Key::none;
    }
}

Kind kind_of(const SDL_WindowEvent& event) {
    switch (event.event) {
        case SDL_WINDOWEVENT_CLOSE: return Kind::close;
        case SDL_WINDOWEVENT_LEAVE: return Kind::leave;
        case SDL_WINDOWEVENT_EXPOSED:
        case SDL_WINDOWEVENT_SIZE_CHANGED: return Kind::exposure;
        default: return Kind::none;
    }
}

Point point(int x, int y) {
    return {static_cast<float>(x), static_cast<float>(y)};
}

Input input_of(const SDL_Event& event) {
    switch (event.type) {
        case SDL_QUIT: return {Kind::close};
        case SDL_WINDOWEVENT: return {kind_of(event.window), event.window.windowID};
        case SDL_KEYDOWN: {
            const SDL_Keysym& symbol = event.key.keysym;
            return {Kind::key,
                    event.key.windowID,
                    key_of(symbol),
                    (symbol.mod & KMOD_SHIFT) != 0,
                    (symbol.mod & KMOD_CTRL) != 0,
                    event.key.repeat != 0};
        }
        case SDL_TEXTINPUT:
            return {.kind = Kind::text, .window = event.text.windowID, .text = event.text.text};
        case SDL_DROPFILE:
        case SDL_DROPTEXT: {
            const Handle<char, SDL_free> text(event.drop.file);
            return {.kind = Kind::drop, .window = event.drop.windowID, .text = text.get()};
        }
        case SDL_MOUSEMOTION:
            return {.kind = Kind::move,
                    .window = event.motion.windowID,
                    .pointer = point(event.motion.x, event.motion.y)};
        case SDL_MOUSEBUTTONDOWN:
        case SDL_MOUSEBUTTONUP:
            if (event.button.button != SDL_BUTTON_LEFT && event.button.button != SDL_BUTTON_RIGHT)
                return {};
            return {.kind = event.type == SDL_MOUSEBUTTONDOWN ? Kind::press : Kind::release,
                    .window = event.button.windowID,
                    .pointer = point(event.button.x, event.button.y),
                    .button = event.button.button == SDL_BUTTON_RIGHT ? 1 : 0,
                    .clicks = event.button.clicks};
        case SDL_MOUSEWHEEL:
            return {.kind = Kind::wheel,
                    .window = event.wheel.windowID,
                    .pointer = point(event.wheel.x, event.wheel.y)};
        default: return {};
    }
}

}  // namespace

std::vector<Input> poll_input() {
    std::vector<Input> inputs;
    bool repeats = false;  // text follows the key press that made it
    for (SDL_Event event; SDL_PollEvent(&event) != 0;) {
        Input input = input_of(event);
        if (input.kind == Kind::key) repeats = input.repeats;
        if (input.kind == Kind::text) input.repeats = repeats;
        if (input.kind == Kind::move && !inputs.empty() && inputs.back().kind == Kind::move)
            inputs.pop_back();
        if (input.kind != Kind::none && !input.is(Key::none)) inputs.push_back(std::move(input));
    }
    return inputs;
}

std::string clipboard() {
    return Handle<char, SDL_free>(SDL_GetClipboardText()).get();
}

void set_clipboard(const std::string& text) {
    SDL_SetClipboardText(text.c_str());
}

}  // namespace tutti::app::gui
