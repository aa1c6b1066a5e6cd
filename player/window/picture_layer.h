#pragma once

#include <memory>

#include <SDL.h>

#include "player/picture.h"

namespace tutti::player {

/// The picture under all else.
class PictureLayer {
public:
    virtual ~PictureLayer() = default;

    /// Throws Error if it cannot be shown.
    virtual void set(const AVFrame& picture) = 0;
    virtual void draw(const SDL_Rect& place) = 0;
};

/// With a graphics card, that converts and scales. Without, FFmpeg does both in one pass, which
/// takes a fraction of what SDL's software or an emulated OpenGL would.
std::unique_ptr<PictureLayer> picture_layer_for(SDL_Renderer* renderer);

}  // namespace tutti::player
