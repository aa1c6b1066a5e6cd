#include "player/window/window.h"

#include <algorithm>
#include <string_view>

#include <SDL.h>

#include "base/error.h"
#include "player/sdl.h"
#include "player/window/text_layer.h"

namespace tutti::player {
namespace {

/// Asked first, because probing for a display that nobody named makes libwayland print an error.
bool display_is_named() {
    return SDL_getenv("DISPLAY") != nullptr || SDL_getenv("WAYLAND_DISPLAY") != nullptr ||
           SDL_getenv("SDL_VIDEODRIVER") != nullptr;
}

/// With no display, SDL falls back to a driver that shows nothing.
bool driver_shows_windows() {
    const std::string_view driver = SDL_GetCurrentVideoDriver();
    return (driver != "offscreen" && driver != "dummy") || SDL_getenv("SDL_VIDEODRIVER") != nullptr;
}

Size initial_size(Size film) {
    if (film.width <= 0 || film.height <= 0) film = {640, 360};
    SDL_Rect screen{};
    if (SDL_GetDisplayUsableBounds(0, &screen) != 0) return film;
    const Size bounds{std::min(film.width, screen.w * 9 / 10),
                      std::min(film.height, screen.h * 9 / 10)};
    return fit(static_cast<double>(film.width) / film.height, bounds);
}

SDL_YUV_CONVERSION_MODE conversion_of(const AVFrame& frame) {
    if (frame.color_range == AVCOL_RANGE_JPEG) return SDL_YUV_CONVERSION_JPEG;
    if (frame.colorspace == AVCOL_SPC_BT709) return SDL_YUV_CONVERSION_BT709;
    if (frame.colorspace == AVCOL_SPC_BT470BG || frame.colorspace == AVCOL_SPC_SMPTE170M)
        return SDL_YUV_CONVERSION_BT601;
    return SDL_YUV_CONVERSION_AUTOMATIC;
}

void draw_overlay(SDL_Renderer* renderer, Size screen, const Overlay& overlay) {
    const auto fill = [renderer](SDL_Rect rectangle, Uint8 grey, Uint8 alpha) {
        SDL_SetRenderDrawColor(renderer, grey, grey, grey, alpha);
        SDL_RenderFillRect(renderer, &rectangle);
    };
    const int unit = std::max(2, screen.height / 90);
    if (overlay.bar) {
        SDL_Rect bar{4 * unit, screen.height - 5 * unit, screen.width - 8 * unit, unit};
        fill({bar.x - 1, bar.y - 1, bar.w + 2, bar.h + 2}, 0, 150);
        bar.w = static_cast<int>(bar.w * std::clamp(*overlay.bar, 0.0, 1.0));
        fill(bar, 255, 230);
    }
    if (overlay.paused) {
        fill({3 * unit, 3 * unit, 7 * unit, 7 * unit}, 0, 150);
        fill({5 * unit, 4 * unit, unit, 5 * unit}, 255, 230);
        fill({7 * unit, 4 * unit, unit, 5 * unit}, 255, 230);
    }
}

}  // namespace

struct Window::State {
    SdlSubsystem video{SDL_INIT_VIDEO};
    Handle<SDL_Window, SDL_DestroyWindow> window;
    Handle<SDL_Renderer, SDL_DestroyRenderer> renderer;
    Handle<SDL_Texture, SDL_DestroyTexture> texture;
    TextLayer script;
    TextLayer text;
    Size texture_size;
    double aspect = 1;
};

Window::Window(const std::string& title, Size film_size, const WindowOptions& options) {
    const auto failure = [](std::string_view reason) {
        return Error("cannot open a window ({}); to play without one, add --headless", reason);
    };
    if (!display_is_named()) throw failure("there is no display");
    try {
        state_ = std::make_unique<State>();
    } catch (const Error& error) {
        throw failure(error.what());
    }
    if (!driver_shows_windows()) throw failure("there is no display");

    SDL_SetHint(SDL_HINT_RENDER_SCALE_QUALITY, "linear");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    const Size size = options.geometry.size.value_or(initial_size(film_size));
    const Point corner =
        options.geometry.corner.value_or(Point{SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED});
    state_->window.reset(
        SDL_CreateWindow(title.c_str(), corner.x, corner.y, size.width, size.height,
                         SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI | SDL_WINDOW_HIDDEN));
    if (state_->window) state_->renderer.reset(SDL_CreateRenderer(state_->window.get(), -1, 0));
    if (!state_->renderer) throw failure(SDL_GetError());
    SDL_SetRenderDrawBlendMode(state_->renderer.get(), SDL_BLENDMODE_BLEND);
    SDL_ShowWindow(state_->window.get());
    if (options.fullscreen) set_fullscreen(true);
    draw({});
}

Window::~Window() = default;

bool Window::has_display() {
    if (!display_is_named()) return false;
    try {
        const SdlSubsystem video(SDL_INIT_VIDEO);
        return driver_shows_windows();
    } catch (const Error&) {
        return false;
    }
}

std::uint32_t Window::id() const {
    return SDL_GetWindowID(state_->window.get());
}

void Window::set_title(const std::string& title) {
    if (title != SDL_GetWindowTitle(state_->window.get()))
        SDL_SetWindowTitle(state_->window.get(), title.c_str());
}

void Window::set_fullscreen(bool fullscreen) {
    SDL_SetWindowFullscreen(state_->window.get(), fullscreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
    SDL_ShowCursor(fullscreen ? SDL_DISABLE : SDL_ENABLE);
}

bool Window::is_fullscreen() const {
    return (SDL_GetWindowFlags(state_->window.get()) & SDL_WINDOW_FULLSCREEN) != 0;
}

Size Window::pixels() const {
    Size size;
    SDL_GetRendererOutputSize(state_->renderer.get(), &size.width, &size.height);
    return size;
}

void Window::set_picture(const Picture& picture) {
    const AVFrame& frame = *picture.frame;
    const Size size{frame.width, frame.height};
    SDL_SetYUVConversionMode(conversion_of(frame));
    if (size != state_->texture_size) {
        state_->texture.reset(SDL_CreateTexture(state_->renderer.get(), SDL_PIXELFORMAT_IYUV,
                                                SDL_TEXTUREACCESS_STREAMING, size.width,
                                                size.height));
        if (!state_->texture)
            throw Error("cannot show pictures of {}x{}: {}", size.width, size.height,
                        SDL_GetError());
        state_->texture_size = size;
    }
    SDL_UpdateYUVTexture(state_->texture.get(), nullptr, frame.data[0], frame.linesize[0],
                         frame.data[1], frame.linesize[1], frame.data[2], frame.linesize[2]);
    const double pixel_aspect =
        frame.sample_aspect_ratio.num > 0 ? av_q2d(frame.sample_aspect_ratio) : 1;
    state_->aspect = pixel_aspect * size.width / size.height;
}

void Window::draw(const Overlay& overlay) {
    SDL_Renderer* renderer = state_->renderer.get();
    const Size screen = pixels();
    SDL_SetRenderDrawColor(renderer, 0, 0, 0, 255);
    SDL_RenderClear(renderer);
    const Size size = state_->texture ? fit(state_->aspect, screen) : screen;
    const SDL_Rect place{(screen.width - size.width) / 2, (screen.height - size.height) / 2,
                         size.width, size.height};
    if (state_->texture) SDL_RenderCopy(renderer, state_->texture.get(), nullptr, &place);
    // A script places its signs on the picture. Plain text may use the bars around it.
    if (!overlay.script.empty())
        state_->script.draw(renderer, place, overlay.script, {}, overlay.script_time);
    if (!overlay.text.empty())
        state_->text.draw(renderer, {0, 0, screen.width, screen.height}, {}, overlay.text, {});
    draw_overlay(renderer, screen, overlay);
    SDL_RenderPresent(renderer);
}

}  // namespace tutti::player
