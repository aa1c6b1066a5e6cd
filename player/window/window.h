#pragma once

#include <memory>
#include <optional>
#include <string>

#include "player/picture.h"
#include "player/subtitles/cue.h"
#include "player/window/geometry.h"

namespace tutti::player {

struct WindowOptions {
    Geometry geometry;
    bool fullscreen = false;
};

/// What is drawn over the picture.
struct Overlay {
    std::optional<double> bar;  // how full, from 0 to 1
    bool paused = false;
    std::vector<Cue> text;
    /// An ASS script to draw too, which must outlive the window, and the time in it.
    std::string_view script;
    Duration script_time{};

    bool operator==(const Overlay& other) const {
        return bar == other.bar && paused == other.paused && text == other.text &&
               script.data() == other.script.data() && script_time == other.script_time;
    }
};

/// Shows pictures at their aspect ratio. Main thread only.
class Window {
public:
    /// Without a size in the options, the window takes the film's, as far as the screen allows.
    /// Throws Error if there is no display.
    Window(const std::string& title, Size film_size, const WindowOptions& options);
    ~Window();

    static bool has_display();

    std::uint32_t id() const;
    void set_title(const std::string& title);
    void set_fullscreen(bool fullscreen);
    bool is_fullscreen() const;
    Size pixels() const;

    void set_picture(const Picture& picture);
    void draw(const Overlay& overlay);

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace tutti::player
