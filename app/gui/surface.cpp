#include "app/gui/surface.h"

#include <utility>

namespace tutti::app::gui {

void Surface::build(WallTime now, Input input, const Ui::Screen& screen) {
    if (input.kind == Input::Kind::exposure) drawn_.reset();
    if (input.kind != Input::Kind::wheel) {
        const float density = window_.density();
        input.pointer = {input.pointer.x * density, input.pointer.y * density};
    }
    const player::Size size = window_.pixels();
    built_ = now;
    if (ui_.frame(now, std::move(input),
                  {static_cast<float>(size.width), static_cast<float>(size.height)},
                  window_.scale(), screen))
        drawn_.reset();
}

void Surface::tend(WallTime now, bool is_active, const Ui::Screen& screen) {
    constexpr Duration moving_period = 30ms;
    constexpr Duration still_period = 100ms;
    const bool has_turned = std::exchange(was_active_, is_active) != is_active;
    const Duration age = now - built_;
    if (has_turned || (ui_.is_animating() && age >= moving_period) ||
        (is_active && age >= still_period))
        build(now, {}, screen);
}

void Surface::set_picture(const player::Picture& picture) {
    window_.set_picture(picture);
    drawn_.reset();
}

void Surface::clear_picture() {
    window_.clear_picture();
    drawn_.reset();
}

void Surface::present(const player::Overlay& overlay) {
    if (drawn_ == overlay) return;
    window_.draw(overlay, [this] { ui_.render(); });
    drawn_ = overlay;
}

}  // namespace tutti::app::gui
