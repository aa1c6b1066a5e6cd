#pragma once

#include <memory>

#include "app/gui/kit/input.h"

struct SDL_Renderer;

namespace tutti::app::gui {

/// One window's Dear ImGui context, drawn by SDL's renderer, for which Debian ships no back end. So
/// the GUI works wherever the picture does, also with no GPU. All sizes are pixels.
class Backend {
public:
    explicit Backend(SDL_Renderer* renderer);
    ~Backend();

    /// `input` has its pointer in pixels.
    void begin_frame(const Input& input, Point size, float scale);
    /// Returns whether the frame looks different from the one before.
    bool end_frame();
    /// Draws the last frame, as often as need be.
    void render() const;

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace tutti::app::gui
