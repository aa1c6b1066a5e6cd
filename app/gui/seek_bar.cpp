#include "app/gui/seek_bar.h"

#include <utility>

#include <SDL.h>

#include "base/text.h"

namespace tutti::app::gui {

std::string place_text(MediaTime time, const dash::Extent& extent) {
    if (!extent.live) return clock_text(std::max<Duration>(0s, time - extent.first));
    return "-" + clock_text(std::max<Duration>(0s, extent.entry - time));
}

void SeekBar::draw(Ui& ui, Rect area, Rect bounds, const Scene& scene) {
    const dash::Extent& extent = scene.snapshot.extent;
    const MediaTime position = scene.snapshot.player.position;
    // Of a film that states no end, what is known of it.
    const MediaTime last = extent.last != forever ? extent.last : position + scene.snapshot.buffer;
    const Duration length = std::max<Duration>(1ms, last - extent.first);
    const Touch touch = ui.touch("position", area);
    const Rect track = area.centred(area.w - 12, touch.hovered || touch.held ? 6 : 4);
    const auto x_of = [&](MediaTime time) {
        const double share =
            to_seconds(std::clamp(time, extent.first, extent.first + length) - extent.first) /
            to_seconds(length);
        return track.x + track.w * static_cast<float>(share);
    };
    const auto fill = [&](MediaTime from, MediaTime to, Colour colour) {
        ui.fill({x_of(from), track.y, x_of(to) - x_of(from), track.h}, colour, track.h / 2);
    };
    const MediaTime pointed =
        extent.first + scaled(length, std::clamp((ui.pointer().x - track.x) / track.w, 0.F, 1.F));
    const MediaTime shown = touch.held ? pointed : position;

    fill(extent.first, last, theme::ink.faded(0.16F));
    for (const auto& [from, to] : scene.viewer->buffered()) fill(from, to, theme::ink.faded(0.25F));
    fill(extent.first, shown, theme::accent);
    ui.disc({x_of(shown), track.centre().y}, 6, theme::ink);
    ring(ui, area, touch);
    if (touch.hovered || touch.held)
        draw_preview(ui, {x_of(pointed), area.y - 14}, bounds, pointed, scene);

    // Friends are moved once, on release, rather than dragged along.
    if (!touch.held && dragged_in_.lock() == scene.viewer) scene.send(sync::SeekTo{pointed});
    if (touch.held != std::exchange(was_held_, touch.held))
        dragged_in_ = touch.held ? scene.viewer : nullptr;
    if (touch.hovered && ui.input().kind == Input::Kind::wheel && ui.input().pointer.y != 0)
        scene.send(sync::SeekBy{scaled(5s, ui.take_input().pointer.y)});
}

void SeekBar::draw_preview(Ui& ui, Point foot, Rect bounds, MediaTime time, const Scene& scene) {
    if (auto found = scene.viewer->thumbnails().at(time); found != thumbnail_) {
        thumbnail_ = std::move(found);
        if (thumbnail_) {
            texture_ = {
                SDL_CreateTexture(ui.renderer(), SDL_PIXELFORMAT_RGBA32, SDL_TEXTUREACCESS_STATIC,
                                  thumbnail_->width, thumbnail_->height),
                SDL_DestroyTexture};
            SDL_UpdateTexture(texture_.get(), nullptr, thumbnail_->rgba.data(),
                              4 * thumbnail_->width);
        }
    }
    const std::string text = place_text(time, scene.snapshot.extent);
    const Style style = theme::small.in(theme::ink);
    constexpr float picture_height = 90;
    constexpr float edge = 4;
    Point size{ui.width_of(text, style) + 2 * theme::gap, 24};
    if (thumbnail_) {
        const float aspect =
            static_cast<float>(thumbnail_->width) / static_cast<float>(thumbnail_->height);
        size = {picture_height * std::clamp(aspect, 0.6F, 2.5F) + 2 * edge,
                size.y + picture_height + edge};
    }
    Rect box = Rect{foot.x - size.x / 2, foot.y - size.y, size.x, size.y}.kept_within(bounds);
    ui.fill(box, theme::glass, 6);
    ui.label(box.cut_bottom(24), text, style, Align::centre);
    if (thumbnail_)
        ui.image({box.x + edge, box.y + edge, box.w - 2 * edge, picture_height}, texture_.get());
}

}  // namespace tutti::app::gui
