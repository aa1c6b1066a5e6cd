#pragma once

#include <SDL.h>

#include "base/handle.h"
#include "player/subtitles/ass.h"

namespace tutti::player {

/// Text over the picture, kept in a texture for as long as it stays the same.
class TextLayer {
public:
    /// Draws the script, which must be the same at every call, or else the cues.
    void draw(SDL_Renderer* renderer, const SDL_Rect& area, std::string_view script,
              const std::vector<Cue>& cues, Duration script_time);
    /// Another script may follow.
    void forget() { text_renderer_.reset(); }

private:
    std::optional<TextRenderer> text_renderer_;
    Handle<SDL_Texture, SDL_DestroyTexture> texture_;
    SDL_Rect place_{};  // within the area
};

}  // namespace tutti::player
