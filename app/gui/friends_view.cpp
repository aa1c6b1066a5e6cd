#include "app/gui/friends_view.h"

#include "app/gui/chat_view.h"
#include "base/text.h"

namespace tutti::app::gui {
namespace {

void draw_invite(Ui& ui, Rect& rest, const Scene& scene) {
    const std::string invite = scene.session.invite();
    if (invite.empty()) return;
    Rect row = rest.cut_top(theme::row, 6);
    if (button(ui, row.cut_right(button_width(ui, "Copy"), 6), "Copy", Look::primary))
        copy_invite(scene);
    ui.fill(row, theme::well, theme::radius);
    ui.label(row.inset(10, 0), invite, theme::small.in(theme::ink));
    if (const Venue* venue = scene.session.venue())
        rest.cut_top(
            ui.paragraph(rest.inset(4, 0), capitalised(venue->advice(false)) + ".", theme::small));
    rest.cut_top(10);
}

std::pair<std::string_view, Colour> look_of(Presence presence) {
    switch (presence) {
        case Presence::in_sync: return {"In sync", theme::good};
        case Presence::catching_up: return {"Catching up", theme::warning};
        case Presence::buffering: return {"Buffering", theme::alarm};
        case Presence::away: break;
    }
    return {"Away", theme::dim};
}

std::string state_of(const Company::Friend& who) {
    std::string text(look_of(who.presence).first);
    if (who.presence != Presence::away) {
        text += abs(who.gap) < 1s ? fmt::format(" · {} ms", abs(who.gap) / 1ms)
                                  : fmt::format(" · {:.1f} s", to_seconds(abs(who.gap)));
    }
    return text + (who.direct ? " · direct" : " · relayed");
}

void draw_friend(Ui& ui, Rect row, const Company::Friend& who, const Scene& scene) {
    const Rect face = row.cut_left(38, 6).centred(30, 30);
    const std::vector<std::size_t> stops = cursor_stops(who.name);
    ui.disc(face.centre(), 15, colour_of(who.name).faded(0.22F));
    ui.label(face, capitalised(who.name.substr(0, stops[stops.size() > 1 ? 1 : 0])),
             theme::strong.in(colour_of(who.name)), Align::centre);
    const Point lamp{face.right() - 3, face.bottom() - 3};
    ui.disc(lamp, 6, theme::panel);
    ui.disc(lamp, 4, look_of(who.presence).second);

    const Company& company = scene.company;
    if (company.is_host && company.is_restricted &&
        icon_button(ui, row.cut_right(theme::row).centred(theme::row, theme::row), Icon::key,
                    fmt::format("steer {}", who.id), who.may_steer ? "May steer" : "Let them steer",
                    who.may_steer))
        scene.send(order::Appoint{who.id, !who.may_steer});
    if (company.check && who.is_ready) draw_icon(ui, Icon::check, row.cut_right(24), theme::good);
    row = row.inset(0, 4);
    ui.label(row.cut_top(row.h / 2), who.is_host ? who.name + " (host)" : who.name, theme::strong);
    ui.label(row, state_of(who), theme::small);
}

void draw_room_choices(Ui& ui, Rect& rest, const Scene& scene) {
    const Company& company = scene.company;
    Rect row = rest.cut_top(theme::row, 6);
    if (button(ui, row.cut_left(row.w / 2 - 3, 6), "Ready check")) scene.send(order::CheckReady{});
    if (button(ui, row, company.is_out ? "Rejoin" : "Step out",
               company.is_out ? Look::primary : Look::plain, "step"))
        scene.send(order::StepOut{!company.is_out});
    if (toggle(ui, rest.cut_top(theme::row), "Wait for slow friends", scene.snapshot.waits))
        scene.send(sync::SetWaiting{!scene.snapshot.waits});
    if (company.is_host &&
        toggle(ui, rest.cut_top(theme::row), "I decide who may steer", company.is_restricted))
        scene.send(order::Restrict{!company.is_restricted});
    if (!company.may_steer)
        rest.cut_top(ui.paragraph(rest.inset(theme::gap, 0),
                                  "The host decides who may pause and jump.", theme::small));
}

void draw_solitude(Ui& ui, Rect& rest, const Scene& scene) {
    rest.cut_top(
        ui.paragraph(rest.inset(4, 0),
                     "You are watching alone. Friends need only a link, and get the film from you.",
                     theme::body.in(theme::dim)),
        theme::margin);
    const Snapshot& now = scene.snapshot;
    if (button(ui, rest.cut_top(36), "Invite friends", Look::primary)) {
        const bool resumes = !now.extent.live && now.player.phase != player::Phase::ended;
        scene.navigation.open(
            {Role::host, scene.session.url(),
             resumes ? std::optional(now.player.position - now.extent.first) : std::nullopt,
             scene.session.arrangement()});
    }
}

}  // namespace

void copy_invite(const Scene& scene) {
    if (scene.session.invite().empty()) return scene.announce("This room has no invite");
    set_clipboard(scene.session.invite());
    scene.announce("Link copied");
}

void draw_friends(Ui& ui, Rect area, const Scene& scene) {
    ui.scroll("friends", area, [&](Rect& rest) {
        if (!scene.company.is_shared) return draw_solitude(ui, rest, scene);
        draw_invite(ui, rest, scene);
        if (scene.company.friends.empty())
            ui.label(rest.cut_top(theme::row).inset(4, 0), "Nobody else is here yet",
                     theme::body.in(theme::dim));
        for (const Company::Friend& who : scene.company.friends)
            draw_friend(ui, rest.cut_top(44), who, scene);
        rest.cut_top(theme::gap);
        draw_room_choices(ui, rest, scene);
    });
}

}  // namespace tutti::app::gui
