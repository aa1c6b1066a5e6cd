#include "app/gui/desktop.h"

#include "app/console.h"
#include "app/gui/prompts.h"
#include "app/settings/defaults.h"

namespace tutti::app::gui {
namespace {

/// Most films open sooner, and their window then appears at their size.
constexpr Duration unseen_wait = 500ms;

}  // namespace

Desktop::Desktop(ViewerOptions options, SettingsFile& settings, Notices& notices, Notify notify,
                 Attach attach)
    : options_(std::move(options)),
      settings_(settings),
      notices_(notices),
      notify_(std::move(notify)),
      attach_(std::move(attach)),
      surface_(options_.window),
      navigation_{
          .open =
              [this](const Navigation::Opening& opening) { later([=, this] { open(opening); }); },
          .go_home = [this] { later([this] { close(); }); },
          .quit = [this] { wants_to_quit_ = true; },
          .choose_file =
              [this](const auto& on_choice) { later([=, this] { chooser_.emplace(on_choice); }); },
          .set_fullscreen =
              [this](bool is_on) {
                  later([=, this] { surface_.window().set_fullscreen(is_on); });
              }} {}

Desktop::~Desktop() {
    close();
}

void Desktop::open_source(bool is_fatal) {
    open(options_, is_fatal);
}

/// What the command line said of its own film and room does not hold for another.
void Desktop::open(const Navigation::Opening& opening) {
    ViewerOptions options = options_;
    if (!options.source.empty()) {
        options.session.reset();
        options.server.clear();
        options.live = options.join_only = false;
    }
    if (!options.source.empty() &&
        dash::url_of_source(options.source) != dash::url_of_source(opening.source)) {
        options.subtitle_file.clear();
        options.stream.network.headers.clear();
    }
    options.role = opening.role;
    options.source = opening.source;
    options.start = opening.start;
    options.paused = opening.role == Role::host;  // until the friends are here
    open(std::move(options), false, opening.orders);
}

void Desktop::open(ViewerOptions options, bool is_fatal, std::vector<Order> orders) {
    close();
    options.tells_chat = !options.osd;
    std::packaged_task<std::shared_ptr<Session>(std::stop_token)> task(
        [options, settings = settings_.get(), this](const std::stop_token& stop) {
            return std::make_shared<Session>(with_defaults(options, settings), notify_, stop);
        });
    Attempt& attempt = attempt_.emplace(
        Attempt{std::move(options), is_fatal, WallClock::now(), task.get_future()});
    attempt.orders = std::move(orders);
    attempt.thread = std::jthread(std::move(task));
}

void Desktop::poll_attempt() {
    if (!attempt_ || attempt_->failure ||
        attempt_->result.wait_for(0s) != std::future_status::ready)
        return;
    try {
        adopt(attempt_->result.get());
        for (const Order& order : attempt_->orders) showing_->theatre().scene().send(order);
        attempt_.reset();
    } catch (const std::exception& error) {
        if (attempt_->is_fatal) throw;
        attempt_->failure = error.what();
        tell(error.what());
    }
}

void Desktop::adopt(std::shared_ptr<Session> session) {
    auto attachment = attach_ ? attach_(*session) : nullptr;
    showing_.emplace(std::move(session), surface_, notices_, navigation_);
    attachment_ = std::move(attachment);
}

void Desktop::close() {
    if (showing_) notices_.clear();
    if (showing_) settings_.change([this](Settings& settings) { showing_->remember(settings); });
    chooser_.reset();
    attachment_.reset();
    showing_.reset();
    if (attempt_) {
        attempt_->thread.request_stop();
        undertaker_.add([ending = std::make_shared<Attempt>(std::move(*attempt_))](const auto&) {});
    }
    attempt_.reset();
    start_.reset();
}

void Desktop::handle(const Input& input) {
    if (input.window != 0 && input.window != surface_.window().id()) return;
    if (input.kind == Input::Kind::close) wants_to_quit_ = true;
    const WallTime now = WallClock::now();
    if (input.kind != Input::Kind::exposure && input.kind != Input::Kind::leave) touched_at_ = now;
    if (showing_) showing_->update(now);
    // The second frame has the widgets that the first has opened, ready for the next input.
    for (const Input& each : {input, Input{}}) {
        surface_.build(now, each, [this](Ui& ui) { draw(ui); });
        run_pending();
    }
}

WallTime Desktop::refresh(WallTime now) {
    poll_attempt();
    if (showing_) showing_->update(now);
    const bool is_unseen = attempt_ && !attempt_->failure && now < attempt_->began + unseen_wait &&
                           !surface_.window().is_shown();
    if (is_unseen) return now + 1ms;
    surface_.window().show();
    surface_.tend(now, !showing_ || chooser_ || showing_->theatre().is_active(now),
                  [this](Ui& ui) { draw(ui); });
    run_pending();
    surface_.present(showing_ ? showing_->overlay(now) : player::Overlay{});
    return showing_ ? showing_->next_update(now) : now + 10ms;
}

void Desktop::run_pending() {
    for (const auto& action : std::exchange(pending_, {})) action();
}

void Desktop::draw(Ui& ui) {
    // What lies under the list of files sees none of the keys.
    const Input withheld = chooser_ && chooser_->is_modal() ? ui.take_input() : Input{};
    if (showing_) {
        showing_->theatre().draw(ui);
    } else if (attempt_) {
        draw_attempt(ui);
    } else {
        if (!start_) start_.emplace(settings_, navigation_);
        start_->draw(ui);
        Rect corner = ui.screen().inset(theme::margin, theme::margin).cut_left(400);
        notices_.draw(ui, corner);
    }
    ui.give_back(withheld);
    if (chooser_ && !chooser_->draw(ui)) chooser_.reset();
}

void Desktop::draw_attempt(Ui& ui) {
    const Role role = attempt_->options.role;
    if (ui.take(Key::escape)) navigation_.go_home();
    if (ui.take(Key::quit) || ui.input().is_text("q")) navigation_.quit();
    if (!options_.osd && !attempt_->failure) return;
    ui.layer("ground", ui.screen(), [&] {
        ui.fill(ui.screen(), theme::ground);
        Rect cancel = ui.screen().centred(90, theme::row);
        cancel.y += 52;
        if (!attempt_->failure && button(ui, cancel, "Cancel", Look::quiet)) navigation_.go_home();
    });
    if (!attempt_->failure)
        return draw_waiting(ui, ui.screen(),
                            role == Role::join ? "Joining your friends" : "Opening the film");
    const auto again = [this] {
        later([this] { open(attempt_->options, false, attempt_->orders); });
    };
    draw_prompt(ui, ui.screen(), role == Role::join ? "Could not join" : "Could not open the film",
                capitalised(*attempt_->failure) + ".",
                {{"Back", navigation_.go_home}, {"Try again", again}});
}

bool run(std::span<Desktop* const> desktops, const std::function<bool()>& carry_on) {
    while (carry_on()) {
        for (const Input& input : poll_input()) {
            for (Desktop* desktop : desktops) desktop->handle(input);
        }
        if (std::ranges::any_of(desktops, &Desktop::wants_to_quit)) return false;
        WallTime wake = WallTime::max();
        for (Desktop* desktop : desktops) wake = std::min(wake, desktop->refresh(WallClock::now()));
        std::this_thread::sleep_until(wake);
    }
    return true;
}

}  // namespace tutti::app::gui
