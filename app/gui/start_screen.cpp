#include "app/gui/start_screen.h"

#include "app/gui/shortcuts.h"
#include "app/gui/sources.h"
#include "base/text.h"

namespace tutti::app::gui {
namespace {

constexpr float column_width = 520;
constexpr float entry_height = 40;
constexpr float recent_height = 46;

/// One who stopped in the credits, or had hardly begun, starts anew.
std::optional<Duration> resumption_of(const Recent& recent) {
    const Duration margin = std::min<Duration>(recent.length / 20, 30s);
    if (recent.length <= 0s || recent.position < 1s || recent.position > recent.length - margin)
        return std::nullopt;
    return recent.position;
}

}  // namespace

StartScreen::StartScreen(SettingsFile& settings, const Navigation& navigation)
    : settings_(settings), navigation_(navigation) {
    link_.focus();
}

void StartScreen::draw(Ui& ui) {
    if (!sheet_) handle_keys(ui);
    const Rect screen = ui.screen();
    const std::vector<Recent>& recent = settings_.get().recent;
    ui.layer("start", screen, [&] {
        ui.fill(screen, theme::ground);
        ui.gradient({0, 0, screen.w, screen.h * 0.6F}, theme::accent.faded(0.09F),
                    theme::accent.faded(0));
        const bool is_low = screen.h < 480;
        const float list_height =
            recent.empty()
                ? 0
                : 28 + recent_height * static_cast<float>(std::min<std::size_t>(recent.size(), 6));
        const float head_height = is_low ? 66 : 92;
        Rect column = screen.centred(
            std::min(column_width, screen.w - 48),
            std::min(screen.h - 24, head_height + 2 * entry_height + 38 + list_height));
        Rect head = column.cut_top(head_height);
        ui.label(head.cut_top(is_low ? 34 : 44), "Tutti",
                 is_low ? Style{26, 600, theme::ink} : theme::display, Align::centre);
        ui.label(head.cut_top(20), "Watch films together, on the same frame",
                 theme::body.in(theme::dim), Align::centre);
        draw_entry(ui, column);
        if (!recent.empty())
            ui.label(column.cut_top(24).inset(theme::gap, 0), "Recent", theme::caption);
        ui.scroll("recent", column, [&](Rect& rest) {
            for (const Recent& each : recent) draw_recent(ui, rest.cut_top(recent_height), each);
        });
        const Rect corner =
            screen.inset(theme::gap, theme::gap).cut_top(theme::row).cut_right(theme::row);
        if (icon_button(ui, corner, Icon::sliders, "settings", "Settings"))
            sheet_.emplace(settings_);
    });
    if (sheet_ && !sheet_->draw(ui)) sheet_.reset();
    if (shows_keys_) shows_keys_ = draw_shortcuts(ui);
}

void StartScreen::draw_entry(Ui& ui, Rect& column) {
    if (link_.draw(ui, column.cut_top(entry_height, 10),
                   "Paste an invite or a link, or drop a film here"))
        submit(link_.text(), Role::play);
    Rect row = column.cut_top(entry_height);
    if (link_.text().empty()) complaint_.clear();
    ui.label(column.cut_top(24), complaint_, theme::small.in(theme::alarm), Align::centre);
    if (sync::mentions_invite(link_.text())) {
        if (button(ui, row, "Join", Look::primary)) submit(link_.text(), Role::join);
        return;
    }
    const bool has_link = !trimmed(link_.text()).empty();
    if (button(ui, row.cut_left(row.w / 2 - 5, 10),
               has_link ? "Host it for friends" : "Host a film…", Look::primary, "host"))
        has_link ? submit(link_.text(), Role::host) : choose(Role::host);
    if (button(ui, row, has_link ? "Watch it alone" : "Watch alone…", Look::plain, "play"))
        has_link ? submit(link_.text(), Role::play) : choose(Role::play);
}

void StartScreen::draw_recent(Ui& ui, Rect row, const Recent& recent) {
    const auto start = resumption_of(recent);
    const Rect host = row.cut_right(60, 4).centred(60, theme::row);
    if (pad(ui, row, "play " + recent.source).clicked)
        navigation_.open({Role::play, recent.source, start});
    if (button(ui, host, "Host", Look::quiet, "host " + recent.source))
        navigation_.open({Role::host, recent.source, start});
    draw_icon(ui, Icon::film, row.cut_left(36, 2), theme::dim);
    row = row.inset(0, 5);
    row.cut_right(theme::gap);
    ui.label(row.cut_top(row.h / 2), recent.title, theme::strong);
    if (!start)
        return ui.label(row, recent.length > 0s ? clock_text(recent.length) : "Live", theme::small);
    Rect track = row.cut_left(56, theme::gap).centred(56, 3);
    ui.fill(track, theme::hover, 1.5F);
    track.w *= static_cast<float>(to_seconds(*start) / to_seconds(recent.length));
    ui.fill(track, theme::accent, 1.5F);
    ui.label(row, fmt::format("Resume at {} of {}", clock_text(*start), clock_text(recent.length)),
             theme::small);
}

/// Before the field sees them: a pasted invite needs no further click.
void StartScreen::handle_keys(Ui& ui) {
    const Input& input = ui.input();
    if (input.kind == Input::Kind::drop) return submit(ui.take_input().text, Role::play);
    if (ui.take(Key::open)) return choose(Role::play);
    if (ui.take(Key::quit)) return navigation_.quit();
    if (input.is_text("?") && link_.text().empty() && !shows_keys_) {
        ui.take_input();
        shows_keys_ = true;
    } else if (input.is(Key::paste) && sync::mentions_invite(clipboard())) {
        ui.take_input();
        submit(clipboard(), Role::join);
    } else if (!ui.has_focus() && !shows_keys_ &&
               (input.is(Key::paste) || input.kind == Input::Kind::text)) {
        link_.focus();
    }
}

void StartScreen::submit(std::string_view text, Role role) {
    auto opening = opening_of(text);
    complaint_ = opening ? "" : "That is not an invite, a link or the path of a file";
    if (!opening) return;
    if (opening->role != Role::join) opening->role = role;
    navigation_.open(*opening);
}

void StartScreen::choose(Role role) const {
    navigation_.choose_file([&navigation = navigation_, role](const std::string& path) {
        navigation.open({role, path});
    });
}

}  // namespace tutti::app::gui
