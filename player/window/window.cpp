#include "player/window/window.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>
#include <utility>

#include <SDL.h>

#include "base/error.h"
#include "player/sdl.h"
#include "player/window/picture_layer.h"
#include "player/window/text_layer.h"
#include "player/window/x11_scale.h"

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

/// `least_width` leaves room for the controls.
Size size_for(Size film, int least_width) {
    if (film.width <= 0 || film.height <= 0) film = {16, 9};
    const double aspect = static_cast<double>(film.width) / film.height;
    Size bounds{std::max(film.width, least_width), std::max(film.height, least_width)};
    if (SDL_Rect screen{}; SDL_GetDisplayUsableBounds(0, &screen) == 0)
        bounds = {std::min(bounds.width, screen.w * 9 / 10),
                  std::min(bounds.height, screen.h * 9 / 10)};
    return fit(aspect, bounds);
}

/// Asking OpenGL would load its emulation, which alone takes 100 MB and a tenth of a second.
bool has_graphics_card() {
    return std::ranges::any_of(std::array{"/dev/dri", "/dev/nvidia0", "/dev/dxg"},
                               [](const char* device) {
                                   std::error_code ignored;
                                   return std::filesystem::exists(device, ignored);
                               });
}

void fill_around(SDL_Renderer* renderer, const SDL_Rect& hole, Size all) {
    const int right = hole.x + hole.w;
    const int bottom = hole.y + hole.h;
    for (const SDL_Rect& bar : {SDL_Rect{0, 0, all.width, hole.y},
                                {0, bottom, all.width, all.height - bottom},
                                {0, hole.y, hole.x, hole.h},
                                {right, hole.y, all.width - right, hole.h}}) {
        if (bar.w > 0 && bar.h > 0) SDL_RenderFillRect(renderer, &bar);
    }
}

}  // namespace

struct Window::State {
    SdlSubsystem video{SDL_INIT_VIDEO};
    Handle<SDL_Window, SDL_DestroyWindow> window;
    Handle<SDL_Renderer, SDL_DestroyRenderer> renderer;
    std::unique_ptr<PictureLayer> picture;  // null while there is none
    TextLayer script;
    TextLayer text;

    double aspect = 1;
    WindowOptions options;
    float unit_scale = 1;
    bool is_shown = false;
    bool keeps_awake = false;
};

Window::Window(const WindowOptions& options) {
    const auto failure = [](std::string_view reason) {
        return Error("cannot open a window ({}); play, host and join need none with --headless",
                     reason);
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
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_EnableScreenSaver();
    state_->options = options;
    if (std::string_view(SDL_GetCurrentVideoDriver()) == "x11") {
        state_->unit_scale = x11_scale();
        // Only here can SDL show plain pixels without OpenGL.
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
        if (!has_graphics_card()) SDL_SetHint(SDL_HINT_RENDER_DRIVER, "software");
    }
    const Size size = options.geometry.size.value_or(
        size_for({}, static_cast<int>(960 * options.scale.value_or(state_->unit_scale))));
    const Point corner =
        options.geometry.corner.value_or(Point{SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED});
    state_->window.reset(
        SDL_CreateWindow("Tutti", corner.x, corner.y, size.width, size.height,
                         SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI | SDL_WINDOW_HIDDEN));
    if (state_->window) state_->renderer.reset(SDL_CreateRenderer(state_->window.get(), -1, 0));
    if (!state_->renderer) throw failure(SDL_GetError());
    SDL_SetRenderDrawBlendMode(state_->renderer.get(), SDL_BLENDMODE_BLEND);
}

void Window::suit(Size film) {
    const Geometry& geometry = state_->options.geometry;
    if (state_->is_shown || geometry.size) return;
    const Size size = size_for(film, static_cast<int>(640 * scale() / density()));
    SDL_SetWindowSize(state_->window.get(), size.width, size.height);
    if (!geometry.corner)
        SDL_SetWindowPosition(state_->window.get(), SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED);
}

void Window::show() {
    if (std::exchange(state_->is_shown, true)) return;
    SDL_ShowWindow(state_->window.get());
    if (state_->options.fullscreen) set_fullscreen(true);
}

bool Window::is_shown() const {
    return state_->is_shown;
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
}

void Window::hide_pointer(bool hidden) {
    if (SDL_GetMouseFocus() == state_->window.get() || !hidden)
        SDL_ShowCursor(hidden ? SDL_DISABLE : SDL_ENABLE);
}

void Window::keep_screen_awake(bool awake) {
    if (std::exchange(state_->keeps_awake, awake) != awake)
        awake ? SDL_DisableScreenSaver() : SDL_EnableScreenSaver();
}

bool Window::is_fullscreen() const {
    return (SDL_GetWindowFlags(state_->window.get()) & SDL_WINDOW_FULLSCREEN) != 0;
}

Size Window::pixels() const {
    Size size;
    SDL_GetRendererOutputSize(state_->renderer.get(), &size.width, &size.height);
    return size;
}

float Window::density() const {
    int width = 1;
    SDL_GetWindowSize(state_->window.get(), &width, nullptr);
    return static_cast<float>(pixels().width) / static_cast<float>(std::max(1, width));
}

float Window::scale() const {
    return state_->options.scale.value_or(state_->unit_scale * density());
}

SDL_Renderer* Window::renderer() const {
    return state_->renderer.get();
}

void Window::clear_picture() {
    state_->picture.reset();
    state_->script.forget();
}

void Window::set_picture(const Picture& picture) {
    const AVFrame& frame = *picture.frame;
    if (!state_->picture) state_->picture = picture_layer_for(renderer());
    state_->picture->set(frame);
    const double pixel_aspect =
        frame.sample_aspect_ratio.num > 0 ? av_q2d(frame.sample_aspect_ratio) : 1;
    state_->aspect = pixel_aspect * frame.width / frame.height;
}

void Window::draw(const Overlay& overlay, const std::function<void()>& on_top) {
    SDL_Renderer* renderer = state_->renderer.get();
    Size screen = pixels();
    screen.width = std::max(1, screen.width - overlay.taken_width);
    SDL_SetRenderDrawColor(renderer, 0, 0, 0, 255);
    const Size size = state_->picture ? fit(state_->aspect, screen) : screen;
    const SDL_Rect place{(screen.width - size.width) / 2, (screen.height - size.height) / 2,
                         size.width, size.height};
    fill_around(renderer, state_->picture ? place : SDL_Rect{}, pixels());
    if (state_->picture) state_->picture->draw(place);
    // A script places its signs on the picture. Plain text may use the bars around it.
    if (!overlay.script.empty())
        state_->script.draw(renderer, place, overlay.script, {}, overlay.script_time);
    if (!overlay.text.empty())
        state_->text.draw(renderer, {0, 0, screen.width, screen.height - overlay.covered_height},
                          {}, overlay.text, {});
    on_top();
    SDL_RenderPresent(renderer);
}

}  // namespace tutti::player
