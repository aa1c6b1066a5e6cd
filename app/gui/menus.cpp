#include "app/gui/menus.h"

namespace tutti::app::gui {
namespace {

constexpr float row_height = 28;
constexpr float edge = 6;

struct Row {
    enum class Kind { heading, choice, sound_delay };

    Kind kind = Kind::heading;
    std::string label;
    bool is_chosen = false;
    std::optional<Order> order;
};

void add_tracks(std::vector<Row>& rows, const std::string& heading, dash::Kind kind,
                const std::vector<TrackChoice>& choices) {
    rows.push_back({.label = heading});
    for (const auto& [id, label, chosen] : choices)
        rows.push_back({Row::Kind::choice, label, chosen, order::ChooseTrack{kind, id}});
}

std::vector<Row> rows_of(Menu menu, const Scene& scene) {
    using dash::Kind;
    const Tracks& tracks = scene.viewer->tracks();
    std::vector<Row> rows;
    switch (menu) {
        case Menu::speed:
            rows.push_back(
                {.label = scene.company.friends.empty() ? "Speed" : "Speed, for everyone"});
            for (const double speed : {0.5, 0.75, 1.0, 1.25, 1.5, 2.0})
                rows.push_back({Row::Kind::choice, speed == 1 ? "Normal" : speed_text(speed),
                                speed == scene.snapshot.speed, sync::SetSpeed{speed}});
            break;
        case Menu::sound:
            add_tracks(rows, "Sound", Kind::audio, tracks.menu(Kind::audio));
            rows.push_back({Row::Kind::sound_delay, "Delay"});
            break;
        case Menu::subtitles:
            add_tracks(rows, "Subtitles", Kind::text, tracks.menu(Kind::text));
            break;
        case Menu::picture:
            rows.push_back({.label = "Quality"});
            for (const auto& [id, label, chosen] : tracks.qualities())
                rows.push_back({Row::Kind::choice, label, chosen, order::ChooseQuality{id}});
            if (const auto angles = tracks.menu(Kind::video); angles.size() > 1)
                add_tracks(rows, "Angle", Kind::video, angles);
            break;
    }
    return rows;
}

/// Returns whether it was chosen.
bool draw_row(Ui& ui, Rect area, const Row& row, std::size_t place, const Scene& scene) {
    if (row.kind == Row::Kind::heading) {
        ui.label(area.inset(theme::gap, 0), row.label, theme::caption);
        return false;
    }
    if (row.kind == Row::Kind::sound_delay) {
        const Duration delay = scene.snapshot.comfort.sound_delay;
        if (const int steps = stepper(ui, area, row.label, fmt::format("{} ms", delay / 1ms)))
            scene.send(order::SetSoundDelay{delay + steps * sound_delay_step});
        return false;
    }
    const bool clicked = pad(ui, area, std::to_string(place)).clicked;
    const Rect mark = area.cut_right(row_height);
    if (row.is_chosen) draw_icon(ui, Icon::check, mark, theme::accent);
    area.cut_left(theme::gap);
    ui.label(area, row.label, theme::body);
    if (clicked) scene.send(*row.order);
    return clicked;
}

}  // namespace

std::string speed_text(double speed) {
    return fmt::format("{:.3g}×", speed);
}

bool draw_menu(Ui& ui, Menu menu, Rect anchor, Rect bounds, const Scene& scene) {
    const std::vector<Row> rows = rows_of(menu, scene);
    const float width = menu == Menu::speed ? 170 : 230;
    const float height =
        std::min(static_cast<float>(rows.size()) * row_height + 2 * edge + 1, anchor.y - bounds.y);
    const Rect area =
        Rect{anchor.centre().x - width / 2, anchor.y - height, width, height}.kept_within(bounds);

    bool stays = !ui.take(Key::escape);
    ui.layer("around the menu", ui.screen(), [&] {
        if (ui.touch("outside", ui.screen(), Ui::Role::backdrop).clicked) stays = false;
    });
    ui.modal_layer("menu", area, [&] {
        if (ui.take(Key::down)) ui.move_focus(1);
        if (ui.take(Key::up)) ui.move_focus(-1);
        card(ui, area, theme::panel);
        ui.scroll("rows", area.inset(edge, edge), [&](Rect& rest) {
            for (std::size_t place = 0; place < rows.size(); ++place) {
                if (draw_row(ui, rest.cut_top(row_height), rows[place], place, scene))
                    stays = false;
            }
        });
    });
    return stays;
}

}  // namespace tutti::app::gui
