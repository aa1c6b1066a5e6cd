#include "app/gui/notices.h"

#include "base/text.h"

namespace tutti::app::gui {
namespace {

constexpr std::size_t most_notices = 3;
constexpr std::size_t most_bytes = 300;

}  // namespace

void Notices::add(const std::string& text) {
    const std::string shown = capitalised(printable(text, most_bytes));
    const std::scoped_lock lock(mutex_);
    notices_.push_back({shown, WallClock::now() + 2500ms + std::ssize(shown) * 40ms});
    if (notices_.size() > most_notices) notices_.pop_front();
}

void Notices::announce(const std::string& text) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(notices_, [](const Notice& each) { return each.is_answer; });
    notices_.push_back({capitalised(printable(text, most_bytes)),
                        WallClock::now() + 1200ms + std::ssize(text) * 30ms, true});
}

void Notices::clear() {
    const std::scoped_lock lock(mutex_);
    notices_.clear();
}

bool Notices::is_empty() const {
    const std::scoped_lock lock(mutex_);
    return std::ranges::none_of(
        notices_, [now = WallClock::now()](const Notice& each) { return each.until > now; });
}

void Notices::draw(Ui& ui, Rect& area) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(notices_, [&ui](const Notice& each) { return each.until <= ui.now(); });
    if (notices_.empty()) return;
    ui.layer("notices", {}, [&] {
        for (const Notice& notice : notices_) {
            if (area.h >= theme::row) area.cut_top(draw_bubble(ui, area, notice.text), 6);
        }
    });
}

float draw_bubble(Ui& ui, Rect area, std::string_view text, float opacity) {
    const Style style = theme::body.in(theme::ink.faded(opacity));
    const float width = std::min(ui.width_of(text, style) + 1, area.w - 2 * theme::margin);
    const Rect box{area.x, area.y, width + 2 * theme::margin,
                   ui.height_of(text, style, width) + 14};
    ui.fill(box, theme::glass.faded(opacity), theme::radius);
    ui.paragraph(box.inset(theme::margin, 7), text, style);
    return box.h;
}

}  // namespace tutti::app::gui
