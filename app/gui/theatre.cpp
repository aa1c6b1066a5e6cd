#include "app/gui/theatre.h"

#include "app/gui/friends_view.h"
#include "app/gui/prompts.h"
#include "app/gui/sources.h"
#include "base/text.h"

namespace tutti::app::gui {
namespace {

using Kind = Input::Kind;

constexpr int volume_step = 5;
constexpr double speed_step = 1.1;
/// A shorter wait is over before a message could be read.
constexpr Duration least_wait = 500ms;
constexpr Duration undo_time = 8s;
/// The room may never return. After this, only the controls bring the message back.
constexpr Duration reconnection_time = 20s;

}  // namespace

Theatre::Theatre(Session& session, Notices& notices, const Navigation& navigation)
    : notices_(notices),
      scene_{.session = session,
             .send =
                 [this](const Order& order) {
                     try {
                         scene_.session.carry_out(order);
                     } catch (const Error& error) {
                         notices_.announce(error.what());
                     }
                     company_due_ = {};
                 },
             .announce = [this](const std::string& text) { notices_.announce(text); },
             .navigation = navigation},
      draws_(session.options().osd) {}

void Theatre::observe(WallTime now, bool is_fullscreen) {
    const bool was_paused = scene_.snapshot.paused;
    scene_.viewer = scene_.session.viewer();
    scene_.snapshot = scene_.session.snapshot();
    scene_.is_fullscreen = is_fullscreen;
    if (draws_ && scene_.snapshot.paused && !was_paused) controls_.wake(now);
    if (!draws_ || now < company_due_) return;
    company_due_ = now + 100ms;
    scene_.company = scene_.session.company();
    if (!scene_.company.is_reconnecting) connected_at_ = now;
    chat_.observe(now, scene_.company);
    insight_.record(now, scene_.snapshot);
    waiting_since_ =
        cause_of_wait(scene_).empty() ? std::nullopt : std::optional(waiting_since_.value_or(now));
}

bool Theatre::shows_wait(WallTime now) const {
    return waiting_since_ && now - *waiting_since_ >= least_wait;
}

bool Theatre::shows_reconnection(WallTime now) const {
    return scene_.company.is_reconnecting &&
           (now < connected_at_ + reconnection_time || controls_.are_visible(now));
}

bool Theatre::offers_undo(WallTime now) const {
    const Company& company = scene_.company;
    return company.undo && company.may_steer && !company.friends.empty() &&
           now < company.undo->when + undo_time;
}

bool Theatre::is_active(WallTime now) const {
    return draws_ && (controls_.are_visible(now) || panel_.is_open() || chat_.is_active(now) ||
                      shows_insight_ || shows_keys_ || shows_wait(now) || offers_undo(now) ||
                      has_question(scene_) || scene_.company.is_out || shows_reconnection(now) ||
                      !notices_.is_empty());
}

bool Theatre::hides_pointer(WallTime now) const {
    if (!draws_) return scene_.is_fullscreen;
    return !controls_.are_visible(now) && !panel_.is_open() && !shows_keys_ &&
           !has_question(scene_);
}

void Theatre::draw(Ui& ui) {
    const Input& input = ui.input();
    if (draws_ && (input.kind == Kind::move || input.kind == Kind::press || input.is(Key::tab)))
        controls_.wake(ui.now());
    if (input.kind == Kind::leave) controls_.hide(ui.now());
    if (draws_) {
        draw_all(ui);
    } else {
        handle_picture(ui, ui.screen());
    }
    handle_keys(ui);
}

void Theatre::draw_all(Ui& ui) {
    Rect picture = ui.screen();
    const Rect side = picture.cut_right(panel_.width(picture.w));
    handle_picture(ui, picture);
    if (ui.is_navigating()) controls_.wake(ui.now());

    Rect free = picture.inset(theme::margin, 0);
    free.cut_top(controls_.are_visible(ui.now()) ? 52 : theme::margin);
    free.cut_bottom(Controls::height + theme::gap);
    if (shows_insight_) insight_.draw(ui, free, scene_);
    draw_corner(ui, free);
    const bool is_low = picture.h < 480;
    const bool is_crowded = is_low && has_question(scene_) && !chat_.is_typing();
    if (!panel_.shows(SidePanel::Tab::chat) && !is_crowded)
        chat_.draw_over_picture(ui, free, scene_);
    if (has_question(scene_)) {
        draw_question(
            ui,
            is_low ? Rect{picture.x, 40, picture.w, picture.h - 40 - Controls::height} : picture,
            scene_);
    } else if (const std::string cause = cause_of_wait(scene_);
               shows_wait(ui.now()) && !cause.empty()) {
        draw_waiting(ui, picture, cause);
    }
    controls_.draw(ui, picture, scene_, [this](Action action) { act(action); });
    panel_.draw(ui, side, chat_, scene_);
    controls_.draw_menu(ui, picture, scene_);
    if (shows_keys_) shows_keys_ = draw_shortcuts(ui);
}

void Theatre::draw_corner(Ui& ui, Rect area) {
    area.w = std::min(area.w, 440.F);
    const auto offer = [&](const char* label, const std::string& text, const Order& order) {
        const float width = button_width(ui, label);
        const Rect box = area.cut_top(theme::row, 6)
                             .cut_left(std::min(area.w, ui.width_of(text, theme::body) +
                                                            theme::margin + 4 + width));
        ui.layer(label, box, [&] {
            ui.fill(box, theme::glass, theme::radius);
            Rect row = box;
            if (button(ui, row.cut_right(width), label, Look::quiet)) scene_.send(order);
            row.cut_left(theme::margin);
            ui.label(row, text, theme::body);
        });
    };
    const Company& company = scene_.company;
    if (company.is_out) offer("Rejoin", "You are watching alone", order::StepOut{false});
    if (offers_undo(ui.now()))
        offer("Undo", "The room was at " + place_text(company.undo->from, scene_.snapshot.extent),
              order::UndoSeek{});
    if (shows_reconnection(ui.now()))
        ui.layer("reconnecting", {},
                 [&] { area.cut_top(draw_bubble(ui, area, "Reconnecting to the room…"), 6); });
    notices_.draw(ui, area);
}

/// As in mpv, a single click does nothing, which also keeps a stray one from pausing everyone.
void Theatre::handle_picture(Ui& ui, Rect area) {
    ui.layer("picture", area, [&] {
        const Input& input = ui.input();
        if (!ui.is_layer_hovered()) return;
        if (input.kind == Kind::press && input.button == 1) act(Action::toggle_pause);
        if (input.kind == Kind::press && input.button == 0 && input.clicks == 2)
            act(Action::toggle_fullscreen);
        if (input.kind != Kind::wheel) return;
        if (input.pointer.y != 0) change_volume(static_cast<int>(input.pointer.y) * volume_step);
        // A slanted swipe on a touchpad must not move a whole room.
        if (input.pointer.x != 0 && !scene_.session.company().is_shared)
            seek_by(scaled(5s, input.pointer.x));
    });
}

void Theatre::handle_keys(Ui& ui) {
    if (ui.take(Key::escape)) return escape(ui);
    if (ui.input().kind == Kind::drop) return receive(ui.take_input().text);
    if (const auto action = controls_.has_menu() ? std::nullopt : action_of(ui.input()))
        act(*action);
}

/// Undoes one thing at a time.
void Theatre::escape(Ui& ui) {
    if (ui.has_focus()) return ui.drop_focus();
    if (std::exchange(shows_insight_, false)) return;
    if (scene_.is_fullscreen) return scene_.navigation.set_fullscreen(false);
    if (panel_.is_open()) panel_.toggle();
}

void Theatre::act(Action action) {
    const Snapshot& now = scene_.snapshot;
    const Company company = scene_.session.company();
    const auto cycle = [this](dash::Kind kind) {
        if (scene_.viewer) scene_.announce(scene_.viewer->tracks().cycle(kind));
    };
    const auto change_speed = [&](double factor) {
        scene_.announce("Speed " + speed_text(std::clamp(now.speed * factor, sync::slowest_speed,
                                                         sync::fastest_speed)));
        scene_.send(sync::ScaleSpeed{factor});
    };
    switch (action) {
        case Action::toggle_pause: return scene_.send(sync::TogglePause{});
        case Action::pause: return scene_.send(sync::Pause{});
        case Action::step_back: return seek_by(-5s);
        case Action::step_forward: return seek_by(5s);
        case Action::leap_back: return seek_by(-60s);
        case Action::leap_forward: return seek_by(60s);
        case Action::restart: return scene_.send(sync::SeekTo{now.extent.first});
        case Action::undo_seek: return scene_.send(order::UndoSeek{});
        case Action::slower: return change_speed(1 / speed_step);
        case Action::faster: return change_speed(speed_step);
        case Action::normal_speed:
            scene_.announce("Normal speed");
            return scene_.send(sync::SetSpeed{1});
        case Action::next_item: return scene_.send(order::PlayItem{});
        case Action::quieter: return change_volume(-volume_step);
        case Action::louder: return change_volume(volume_step);
        case Action::toggle_mute:
            scene_.announce(now.comfort.muted ? "Sound on" : "Muted");
            return scene_.send(order::SetMuted{!now.comfort.muted});
        case Action::sound_earlier: return change_sound_delay(-sound_delay_step);
        case Action::sound_later: return change_sound_delay(sound_delay_step);
        case Action::next_sound: return cycle(dash::Kind::audio);
        case Action::next_angle: return cycle(dash::Kind::video);
        case Action::next_subtitles: hides_subtitles_ = false; return cycle(dash::Kind::text);
        case Action::toggle_subtitles:
            hides_subtitles_ = !hides_subtitles_;
            return scene_.announce(hides_subtitles_ ? "Subtitles hidden" : "Subtitles shown");
        case Action::chat:
            if (draws_ && company.is_shared) chat_.begin_typing();
            return;
        case Action::toggle_panel:
            if (draws_) panel_.toggle();
            return;
        case Action::ready:
            return scene_.send(company.check ? Order(order::SetReady{!company.check->we_are_ready})
                                             : order::CheckReady{});
        case Action::step_out: return scene_.send(order::StepOut{!company.is_out});
        case Action::toggle_waiting:
            scene_.announce(now.waits ? "The room goes on without anyone who keeps stalling"
                                      : "The room waits for anyone who keeps stalling");
            return scene_.send(sync::SetWaiting{!now.waits});
        case Action::copy_invite: return copy_invite(scene_);
        case Action::paste: return receive(clipboard());
        case Action::toggle_fullscreen:
            return scene_.navigation.set_fullscreen(!scene_.is_fullscreen);
        case Action::toggle_insight: shows_insight_ = !shows_insight_; return;
        case Action::show_keys: shows_keys_ = true; return;
        case Action::open:
            return scene_.navigation.choose_file(
                [this](const std::string& path) { receive(path); });
        case Action::quit: return scene_.navigation.quit();
    }
}

void Theatre::seek_by(Duration distance) {
    if (draws_) controls_.wake(WallClock::now());
    scene_.send(sync::SeekBy{distance});
}

void Theatre::change_volume(int change) const {
    scene_.send(order::SetVolume{scene_.snapshot.comfort.volume + change});
    scene_.announce(fmt::format("Volume {} %", scene_.session.snapshot().comfort.volume));
}

void Theatre::change_sound_delay(Duration change) const {
    scene_.send(order::SetSoundDelay{scene_.snapshot.comfort.sound_delay + change});
    scene_.announce(
        fmt::format("Sound delay {} ms", scene_.session.snapshot().comfort.sound_delay / 1ms));
}

/// What was pasted, dropped or chosen. In a room it is queued, so that nobody leaves by accident.
void Theatre::receive(const std::string& source) {
    const auto opening = opening_of(source);
    if (!opening) return scene_.announce("That is neither a link nor a file");
    if (!scene_.session.company().is_shared) return scene_.navigation.open(*opening);
    if (opening->role == Role::join)
        return scene_.announce("Leave this room first, to join another");
    scene_.send(order::Enqueue{opening->source});
    if (draws_) panel_.open(SidePanel::Tab::queue);
}

}  // namespace tutti::app::gui
