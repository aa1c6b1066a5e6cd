#include "app/gui/kit/text_field.h"

#include <utility>

#include "base/text.h"

namespace tutti::app::gui {

bool TextField::draw(Ui& ui, Rect area, std::string_view hint) {
    if (std::exchange(wants_focus_, false)) ui.focus(hint);
    const Touch touch = ui.touch(hint, area, Ui::Role::field);
    has_focus_ = touch.focused;
    const Rect inner = area.inset(10, 0);
    first_visible_ = std::min(first_visible_, text().size());
    if (touch.held) {
        const bool begins = ui.input().kind == Input::Kind::press;
        edit_.place_cursor(
            first_visible_ + ui.index_at(visible(), theme::body, ui.pointer().x - inner.x),
            !begins);
    }
    if (touch.hovered && ui.input().kind == Input::Kind::release && ui.input().clicks > 1)
        edit_.press({.key = Key::select_all});
    const bool submits = has_focus_ && take_keys(ui);
    follow_cursor(ui, inner.w);

    ui.fill(area, theme::well, theme::radius);
    ui.outline(area, has_focus_ ? theme::accent : theme::hairline, theme::radius);
    ui.clip(inner.inset(-1, 0), [&] {
        if (text().empty()) ui.label(inner, hint, theme::body.in(theme::dim));
        const Rect line = inner.centred(inner.w, 18);
        const auto [first, last] = edit_.selection();
        const float left = offset_of(ui, first);
        if (has_focus_)
            ui.fill({line.x + left, line.y, offset_of(ui, last) - left, line.h},
                    theme::accent.faded(0.35F));
        ui.label({inner.x, inner.y, ui.width_of(visible(), theme::body) + 1, inner.h}, visible(),
                 theme::body);
        if (!has_focus_) return;
        const Rect caret{line.x + offset_of(ui, edit_.cursor()) - 1, line.y, 1, line.h};
        ui.fill(caret, theme::ink);
        ui.place_caret(caret);
    });
    return submits;
}

bool TextField::take_keys(Ui& ui) {
    const Input& seen = ui.input();
    if (seen.kind == Input::Kind::text) edit_.insert(ui.take_input().text);
    if (seen.kind != Input::Kind::key || seen.key == Key::escape || seen.key >= Key::open)
        return false;
    const Input key = ui.take_input();
    if ((key.key == Key::copy || key.key == Key::cut) && !edit_.selected().empty())
        set_clipboard(edit_.selected());
    if (key.key == Key::cut) edit_.insert({});
    if (key.key == Key::paste) edit_.insert(trimmed(clipboard()));
    edit_.press(key);
    return key.key == Key::enter;
}

/// Shows as much before the cursor as fits, and scrolls only when it must.
void TextField::follow_cursor(Ui& ui, float width) {
    const std::size_t cursor = edit_.cursor();
    if (cursor > first_visible_ && cursor <= first_visible_ + visible().size() &&
        offset_of(ui, cursor) < width)
        return;
    const std::vector<std::size_t> stops = cursor_stops(std::string_view(text()).substr(0, cursor));
    first_visible_ = *std::ranges::partition_point(stops, [&](std::size_t stop) {
        return stop < cursor &&
               ui.width_of(text().substr(stop, cursor - stop), theme::body) >= width;
    });
}

float TextField::offset_of(Ui& ui, std::size_t byte) const {
    return byte > first_visible_
               ? ui.width_of(visible().substr(0, byte - first_visible_), theme::body)
               : 0;
}

/// More than any field is wide, and less than a texture may be.
std::string_view TextField::visible() const {
    constexpr std::size_t most_bytes = 400;
    const std::string_view rest = std::string_view(text()).substr(first_visible_);
    return rest.substr(0, printable(rest, most_bytes).size());
}

}  // namespace tutti::app::gui
