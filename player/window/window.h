#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "player/picture.h"
#include "player/subtitles/cue.h"
#include "player/window/geometry.h"

struct SDL_Renderer;

namespace tutti::player {

struct WindowOptions {
    Geometry geometry;
    bool fullscreen = false;
    /// Pixels to a point; by default, what the display asks for.
    std::optional<float> scale;
};

/// What is drawn over the picture.
struct Overlay {
    /// Pixels at the right that are not the picture's, and at the bottom that text must keep out
    /// of.
    int taken_width = 0;
    int covered_height = 0;
    std::vector<Cue> text;
    /// An ASS script to draw too, which must stay the same until the picture is cleared, and the
    /// time in it.
    std::string_view script;
    Duration script_time{};

    bool operator==(const Overlay& other) const {
        return taken_width == other.taken_width && covered_height == other.covered_height &&
               text == other.text && script.data() == other.script.data() &&
               script_time == other.script_time;
    }
};

/// Shows pictures at their aspect ratio. Main thread only.
class Window {
public:
    /// It is hidden at first. Throws Error if there is no display.
    explicit Window(const WindowOptions& options);
    ~Window();

    static bool has_display();

    /// Takes the film's size, as far as the screen allows, unless it is shown or was given a size.
    void suit(Size film);
    void show();
    bool is_shown() const;

    std::uint32_t id() const;
    void set_title(const std::string& title);
    void set_fullscreen(bool fullscreen);
    bool is_fullscreen() const;
    void hide_pointer(bool hidden);
    void keep_screen_awake(bool awake);
    Size pixels() const;
    /// Pixels to one of the units in which the pointer moves.
    float density() const;
    /// Pixels to a point.
    float scale() const;
    SDL_Renderer* renderer() const;

    void set_picture(const Picture& picture);
    void clear_picture();
    void draw(const Overlay& overlay, const std::function<void()>& on_top);

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace tutti::player
