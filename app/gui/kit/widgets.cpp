#include "app/gui/kit/widgets.h"

#include <cmath>

#include <fmt/core.h>

namespace tutti::app::gui {

float button_width(Ui& ui, std::string_view label) {
    return std::ceil(ui.width_of(label, theme::strong)) + 2 * theme::margin;
}

bool button(Ui& ui, Rect area, std::string_view label, Look look, std::string_view name) {
    if (look == Look::primary) ui.fill(area, theme::accent, theme::radius);
    const Touch touch =
        pad(ui, area, name.empty() ? label : name, theme::well.faded(look == Look::plain ? 1 : 0));
    const Colour ink = look == Look::primary ? theme::ground
                       : look == Look::quiet ? theme::accent
                                             : theme::ink;
    ui.label(area.inset(4, 0), label, theme::strong.in(ink), Align::centre);
    return touch.clicked;
}

bool icon_button(Ui& ui, Rect area, Icon icon, std::string_view name, std::string_view hint,
                 bool is_lit) {
    const Touch touch = pad(ui, area, name);
    draw_icon(ui, icon, area, is_lit ? theme::accent : theme::ink);
    if ((touch.hovered || touch.ringed) && !hint.empty()) tooltip(ui, area, hint);
    return touch.clicked;
}

Touch pad(Ui& ui, Rect area, std::string_view name, Colour at_rest) {
    const Touch touch = ui.touch(name, area);
    ui.fill(area, touch.hovered ? theme::hover.faded(touch.held ? 1.5F : 1) : at_rest,
            theme::radius);
    ring(ui, area, touch);
    return touch;
}

bool toggle(Ui& ui, Rect area, std::string_view label, bool is_on) {
    const Touch touch = pad(ui, area, label);
    Rect inner = area.inset(theme::gap, 0);
    const Rect track = inner.cut_right(30, theme::gap).centred(30, 18);
    ui.label(inner, label, theme::body);
    ui.fill(track, is_on ? theme::accent : theme::hover.faded(1.6F), track.h / 2);
    ui.disc({is_on ? track.right() - 9 : track.x + 9, track.centre().y}, 6.5F,
            is_on ? theme::ground : theme::ink);
    return touch.clicked;
}

std::optional<float> slider(Ui& ui, Rect area, std::string_view name, float value) {
    constexpr float step = 0.05F;
    const Touch touch = ui.touch(name, area);
    const Rect track = area.centred(area.w - 12, 4);
    ui.fill(track, theme::ink.faded(0.2F), 2);
    ui.fill({track.x, track.y, track.w * value, track.h}, theme::ink, 2);
    ui.disc({track.x + track.w * value, track.centre().y}, 5, theme::ink);
    ring(ui, area, touch);
    if (touch.held) return std::clamp((ui.pointer().x - track.x) / track.w, 0.F, 1.F);
    if (touch.focused && ui.take(Key::left)) return std::max(0.F, value - step);
    if (touch.focused && ui.take(Key::right)) return std::min(1.F, value + step);
    return std::nullopt;
}

int stepper(Ui& ui, Rect area, std::string_view label, std::string_view value) {
    const Rect more = area.cut_right(area.h);
    ui.label(area.cut_right(64), value, theme::body, Align::centre);
    const bool lessens =
        icon_button(ui, area.cut_right(area.h), Icon::minus, fmt::format("{} -", label), {});
    const bool adds = icon_button(ui, more, Icon::plus, fmt::format("{} +", label), {});
    area.cut_left(theme::gap);
    ui.label(area, label, theme::body);
    return lessens ? -1 : adds ? 1 : 0;
}

void ring(const Ui& ui, Rect area, const Touch& touch, float radius) {
    if (touch.ringed) ui.outline(area.inset(0.5F, 0.5F), theme::ink, radius, 2);
}

void tooltip(Ui& ui, Rect anchor, std::string_view text) {
    const Style style = theme::small.in(theme::ink);
    Rect box = anchor.centred(std::ceil(ui.width_of(text, style)) + 2 * theme::gap, 24)
                   .kept_within(ui.screen().inset(4, 4));
    box.y = anchor.y > 2 * box.h ? anchor.y - box.h - 6 : anchor.bottom() + 6;
    // A layer of no size, so that it lies over what follows in this one and keeps no click from it.
    ui.layer("tooltip", {-2, -2, 1, 1}, [&] {
        ui.fill(box, {0x000000, 0.9F}, 6);
        ui.label(box, text, style, Align::centre);
    });
}

void spinner(Ui& ui, Point centre, float radius) {
    const auto turn = static_cast<float>(to_seconds(ui.now().time_since_epoch() % 1s));
    ui.arc(centre, radius, 0, 1, theme::hover, radius / 4);
    ui.arc(centre, radius, turn, turn + 0.3F, theme::accent, radius / 4);
    ui.animate();
}

void card(const Ui& ui, Rect area, Colour colour) {
    ui.fill(area, colour, theme::card_radius);
    ui.outline(area, theme::hairline, theme::card_radius);
}

bool sheet(Ui& ui, const char* title, Point size, const std::function<void(Rect)>& content) {
    bool stays = true;
    ui.layer("shade", ui.screen(), [&] {
        ui.fill(ui.screen(), theme::shade);
        stays = !ui.touch("outside", ui.screen(), Ui::Role::backdrop).clicked;
    });
    const Rect room = ui.screen().inset(theme::margin, theme::margin);
    const Rect area = room.centred(std::min(size.x, room.w), std::min(size.y, room.h));
    ui.modal_layer(title, area, [&] {
        card(ui, area, theme::panel);
        Rect inner = area.inset(theme::margin, theme::margin);
        Rect head = inner.cut_top(theme::row, theme::gap);
        const Rect close = head.cut_right(theme::row);
        ui.label(head.inset(theme::gap, 0), title, theme::heading);
        content(inner);
        if (icon_button(ui, close, Icon::close, "close", {}) || ui.take(Key::escape)) stays = false;
    });
    return stays;
}

std::string capitalised(std::string text) {
    if (!text.empty() && text.front() >= 'a' && text.front() <= 'z')
        text.front() = static_cast<char>(text.front() - 'a' + 'A');
    return text;
}

}  // namespace tutti::app::gui
