#include "app/gui/controls.h"

#include "base/text.h"

namespace tutti::app::gui {
namespace {

constexpr float widest_bar = 760;
constexpr float title_height = 48;
constexpr float seek_height = 24;

void draw_live_badge(Ui& ui, Rect area, const Scene& scene) {
    const dash::Extent& extent = scene.snapshot.extent;
    const bool is_at_edge = scene.snapshot.player.position > extent.entry - 5s;
    const Touch touch = pad(ui, area, "live");
    if (touch.hovered && !is_at_edge) tooltip(ui, area, "Go to the present");
    if (touch.clicked) scene.send(sync::SeekTo{extent.entry});
    ui.disc(area.cut_left(18).centre(), 3.5F, is_at_edge ? theme::alarm : theme::dim);
    ui.label(area, "LIVE", theme::caption.in(is_at_edge ? theme::ink : theme::dim));
}

}  // namespace

void Controls::draw(Ui& ui, Rect area, const Scene& scene, const Act& act) {
    if (menu_ || seek_bar_.is_dragged()) wake(ui.now());
    if (!are_visible(ui.now())) return;
    const auto opacity =
        static_cast<float>(std::min(1.0, to_seconds(until_ + fade - ui.now()) / to_seconds(fade)));
    if (opacity < 1) ui.animate();

    const Rect top{area.x, area.y, area.w, title_height};
    ui.layer(
        "title", top, [&] { draw_title(ui, top, scene, act); }, opacity);
    if (!scene.viewer) return;
    Rect bar = area.inset(theme::margin, theme::margin).cut_bottom(height - theme::margin);
    bar = bar.centred(std::min(bar.w, widest_bar), bar.h);
    ui.layer(
        "bar", bar,
        [&] {
            if (ui.is_layer_hovered()) wake(ui.now());
            card(ui, bar);
            Rect inner = bar.inset(theme::gap, theme::gap);
            draw_times(ui, inner.cut_top(seek_height, 2), bar, scene);
            draw_buttons(ui, inner, scene, act);
        },
        opacity);
}

void Controls::draw_title(Ui& ui, Rect area, const Scene& scene, const Act& act) {
    if (ui.is_layer_hovered()) wake(ui.now());
    ui.gradient({area.x, area.y, area.w, 1.6F * area.h}, theme::shade.faded(1.2F),
                theme::shade.faded(0));
    Rect row = area.inset(theme::gap, theme::gap);
    if (icon_button(ui, row.cut_left(row.h, 4), Icon::back, "leave",
                    scene.company.is_shared ? "Leave the room" : "Close the film"))
        scene.navigation.go_home();
    const Rect help = row.cut_right(row.h, theme::gap);
    const Touch touch = pad(ui, help, "keys");
    ui.label(help, "?", theme::heading, Align::centre);
    if (touch.hovered || touch.ringed) tooltip(ui, help, "Keys");
    if (touch.clicked) act(Action::show_keys);
    ui.label(row, scene.session.title(), theme::strong);
}

void Controls::draw_times(Ui& ui, Rect row, Rect bounds, const Scene& scene) {
    const dash::Extent& extent = scene.snapshot.extent;
    const Style style = theme::small.in(theme::ink);
    const std::string place = place_text(scene.snapshot.player.position, extent);
    const std::string end =
        extent.live || extent.last == forever ? "" : clock_text(extent.last - extent.first);
    const float width =
        std::max(ui.width_of(end, style), ui.width_of(extent.live ? "-00:00" : place, style));
    row = row.inset(6, 0);
    ui.label(row.cut_left(width, 4), place, style, Align::right);
    const Rect right = row.cut_right(extent.live ? 54 : width, 4);
    seek_bar_.draw(ui, row, bounds, scene);
    if (extent.live) return draw_live_badge(ui, right, scene);
    ui.label(right, end, theme::small);
}

void Controls::draw_buttons(Ui& ui, Rect row, const Scene& scene, const Act& act) {
    const float side = row.h;
    const Rect whole = row;
    const bool paused = scene.snapshot.paused;
    const Comfort& comfort = scene.snapshot.comfort;
    Rect right = row.cut_right(5 * side + 48);
    if (icon_button(ui, row.cut_left(side), paused ? Icon::play : Icon::pause, "play",
                    paused ? "Play" : "Pause"))
        act(Action::toggle_pause);
    if (icon_button(ui, row.cut_left(side), comfort.muted ? Icon::muted : Icon::volume, "mute",
                    "Mute"))
        act(Action::toggle_mute);
    const float volume = comfort.muted ? 0 : static_cast<float>(comfort.volume) / 100;
    if (const auto moved = row.w >= 44
                               ? slider(ui, row.cut_left(std::min(row.w, 88.F)), "volume", volume)
                               : std::nullopt)
        scene.send(order::SetVolume{static_cast<int>(std::lround(100 * *moved))});

    const Rect speed = right.cut_left(48);
    const Touch touch = pad(ui, speed, "speed");
    ui.label(speed, speed_text(scene.snapshot.speed), theme::strong, Align::centre);
    if ((touch.hovered || touch.ringed) && !menu_) tooltip(ui, speed, "Speed");
    if (touch.clicked) open(Menu::speed, speed, whole);
    for (const auto& [menu, icon, name] : {std::tuple{Menu::sound, Icon::sound, "Sound"},
                                           {Menu::subtitles, Icon::subtitles, "Subtitles"},
                                           {Menu::picture, Icon::sliders, "Quality"}}) {
        const Rect place = right.cut_left(side);
        if (icon_button(ui, place, icon, name, name, menu_ == menu)) open(menu, place, whole);
    }
    if (icon_button(ui, right.cut_left(side), Icon::friends, "room", "Friends and chat",
                    !scene.company.friends.empty()))
        act(Action::toggle_panel);
    if (icon_button(ui, right, scene.is_fullscreen ? Icon::shrink : Icon::enlarge, "full",
                    "Full screen"))
        act(Action::toggle_fullscreen);
}

void Controls::open(Menu menu, Rect button, Rect row) {
    menu_ = menu;
    menu_anchor_ = {button.x, row.y - seek_height - 2 * theme::gap, button.w, 0};
}

void Controls::draw_menu(Ui& ui, Rect area, const Scene& scene) {
    if (menu_ &&
        (!scene.viewer || !gui::draw_menu(ui, *menu_, menu_anchor_,
                                          area.inset(theme::margin, theme::margin), scene)))
        menu_.reset();
}

}  // namespace tutti::app::gui
