#include "player/window/text_layer.h"

namespace tutti::player {

void TextLayer::draw(SDL_Renderer* renderer, const SDL_Rect& area, std::string_view script,
                     const std::vector<Cue>& cues, Duration script_time) {
    if (area.w <= 0 || area.h <= 0) return;
    if (!text_renderer_) text_renderer_.emplace(std::string(script));
    if (const auto image = text_renderer_->render(cues, script_time, {area.w, area.h})) {
        place_ = {image->corner.x, image->corner.y, image->size.width, image->size.height};
        texture_.reset(image->pixels.empty()
                           ? nullptr
                           : SDL_CreateTexture(renderer, SDL_PIXELFORMAT_RGBA32,
                                               SDL_TEXTUREACCESS_STATIC, place_.w, place_.h));
        if (!texture_) return;
        SDL_UpdateTexture(texture_.get(), nullptr, image->pixels.data(), 4 * place_.w);
        SDL_SetTextureBlendMode(texture_.get(), SDL_BLENDMODE_BLEND);
    }
    const SDL_Rect target{area.x + place_.x, area.y + place_.y, place_.w, place_.h};
    if (texture_) SDL_RenderCopy(renderer, texture_.get(), nullptr, &target);
}

}  // namespace tutti::player
