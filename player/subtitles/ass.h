#pragma once

#include <functional>
#include <memory>

#include "player/subtitles/cue.h"
#include "player/window/geometry.h"

namespace tutti::player {

/// When an ASS script says what, without its styling.
std::vector<Cue> words_of_script(std::string script);

/// Text as pixels, in straight RGBA.
struct TextImage {
    Point corner;
    Size size;
    std::vector<std::uint8_t> pixels;
};

/// Draws text with libass. Finding the fonts takes a while, so make one only when there is text.
class TextRenderer {
public:
    /// With a script, draws that. Without, draws the cues that it is given.
    explicit TextRenderer(std::string script = {});
    ~TextRenderer();

    /// None if it would be the same as the last time. An image of no size means no text.
    std::optional<TextImage> render(const std::vector<Cue>& cues, Duration script_time, Size frame);

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace tutti::player
