#include "player/sdl.h"

#include <SDL.h>

#include "base/error.h"

namespace tutti::player {

SDL_Surface* software_surface(SDL_Renderer* renderer) {
    SDL_RendererInfo info{};
    SDL_GetRendererInfo(renderer, &info);
    if ((info.flags & SDL_RENDERER_SOFTWARE) == 0) return nullptr;
    SDL_RenderFlush(renderer);
    return SDL_GetWindowSurface(SDL_RenderGetWindow(renderer));
}

SdlSubsystem::SdlSubsystem(std::uint32_t flag) : flag_(flag) {
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_APP_NAME, "Tutti");
    if (SDL_InitSubSystem(flag) != 0) throw Error("{}", SDL_GetError());
}

SdlSubsystem::~SdlSubsystem() {
    SDL_QuitSubSystem(flag_);
}

}  // namespace tutti::player
