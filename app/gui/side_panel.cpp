#include "app/gui/side_panel.h"

#include "app/gui/friends_view.h"
#include "base/text.h"

namespace tutti::app::gui {
namespace {

void draw_item(Ui& ui, Rect row, const Company::Item& item, const Scene& scene) {
    const Rect remove = row.cut_right(theme::row).centred(theme::row, theme::row);
    if (pad(ui, row, fmt::format("play {}", item.id)).clicked) scene.send(order::PlayItem{item.id});
    if (icon_button(ui, remove, Icon::close, fmt::format("remove {}", item.id), "Remove"))
        scene.send(order::Dequeue{item.id});
    draw_icon(ui, Icon::film, row.cut_left(36), theme::dim);
    row = row.inset(0, 4);
    ui.label(row.cut_top(row.h / 2), item.title, theme::strong);
    ui.label(row, "Added by " + item.added_by, theme::small);
}

}  // namespace

void SidePanel::draw(Ui& ui, Rect area, ChatView& chat, const Scene& scene) {
    if (!is_open_) return;
    ui.layer("panel", area, [&] {
        ui.fill(area, theme::panel);
        ui.fill({area.x, area.y, 1, area.h}, theme::hairline);
        Rect inner = area.inset(theme::margin, theme::gap);
        inner.cut_bottom(4);
        draw_tabs(ui, inner.cut_top(theme::row, theme::margin), chat);
        switch (tab_) {
            case Tab::friends: return draw_friends(ui, inner, scene);
            case Tab::chat: return chat.draw_in_panel(ui, inner, scene);
            case Tab::queue: return draw_queue(ui, inner, scene);
        }
    });
}

void SidePanel::draw_tabs(Ui& ui, Rect row, ChatView& chat) {
    const Rect close = row.cut_right(row.h);
    for (const auto& [tab, name] :
         {std::pair{Tab::friends, "Friends"}, {Tab::chat, "Chat"}, {Tab::queue, "Queue"}}) {
        const Rect place = row.cut_left(button_width(ui, name) - 2);
        if (pad(ui, place, name, theme::well.faded(tab == tab_ ? 1 : 0)).clicked) {
            tab_ = tab;
            if (tab == Tab::chat) chat.begin_typing();
        }
        ui.label(place, name, theme::strong.in(tab == tab_ ? theme::ink : theme::dim),
                 Align::centre);
        if (tab == Tab::chat && chat.has_unread())
            ui.disc({place.right() - 6, place.y + 9}, 3, theme::accent);
    }
    if (icon_button(ui, close, Icon::close, "close", {})) is_open_ = false;
}

void SidePanel::draw_queue(Ui& ui, Rect area, const Scene& scene) {
    Rect foot = area.cut_bottom(36, theme::gap);
    const Company& company = scene.company;
    ui.scroll("items", area, [&](Rect& rest) {
        if (company.queue.empty())
            rest.cut_top(
                ui.paragraph(rest.inset(4, 0),
                             "What is added here plays next, from its beginning, for everyone.",
                             theme::body.in(theme::dim)));
        for (const Company::Item& item : company.queue)
            draw_item(ui, rest.cut_top(44), item, scene);
    });
    const bool offers_files = company.is_host || !company.is_shared;
    const Rect file = offers_files ? foot.cut_right(foot.h, 6) : Rect{};
    if (link_.draw(ui, foot, "Add a link") && !trimmed(link_.text()).empty()) {
        scene.send(order::Enqueue{std::string(trimmed(link_.text()))});
        link_.set({});
    }
    if (offers_files && icon_button(ui, file, Icon::folder, "file", "Add a file"))
        scene.navigation.choose_file(
            [send = scene.send](const std::string& path) { send(order::Enqueue{path}); });
}

}  // namespace tutti::app::gui
