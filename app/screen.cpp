#include "app/screen.h"

#include <algorithm>

#include <fmt/format.h>

#include "base/text.h"
#include "dash/manifest/selection.h"

namespace tutti::app {
namespace {

using player::Action;

/// The longest that a key press waits.
constexpr Duration input_latency = 10ms;
constexpr Duration bar_time = 1500ms;
constexpr int volume_step = 5;
constexpr double speed_step = 1.1;

player::Size largest_picture(const dash::Manifest& manifest, const dash::Preferences& preferences) {
    const dash::AdaptationSet* video = dash::select(manifest.periods.front(), preferences).video;
    if (video == nullptr) return {};
    const dash::Representation& top = video->representations.back();
    return {static_cast<int>(std::lround(top.width * std::clamp(top.pixel_aspect, 0.1, 10.0))),
            top.height};
}

}  // namespace

Screen::Screen(Session& session)
    : session_(session),
      viewer_(session.viewer()),
      name_(session.title()),
      osd_(session.options().osd),
      takes_pictures_(session.options().output != Output::untimed) {
    const ViewerOptions& options = session.options();
    if (options.session || options.role != Role::play)
        name_ += fmt::format(" ({})", printable(options.name));
    if (options.output != Output::desktop) return;
    window_.emplace(name_,
                    viewer_ ? largest_picture(*viewer_->manifest(), options.stream.preferences)
                            : player::Size{},
                    options.window);
    if (viewer_) viewer_->set_window(window_->pixels());
}

WallTime Screen::refresh(WallTime now) {
    viewer_ = session_.viewer();
    if (!takes_pictures_ || !viewer_) return now + input_latency;
    const auto picture = viewer_->player().take_picture(now);
    if (window_) {
        const Snapshot snapshot = viewer_->snapshot();
        if (picture) picture_time_ = picture->time;
        const player::Overlay wanted = overlay(now, snapshot);
        if (picture) window_->set_picture(*picture);
        if (picture || wanted != drawn_) window_->draw(wanted);
        drawn_ = wanted;
        window_->set_title(title(snapshot));
    }
    return std::clamp(viewer_->player().next_picture_due().value_or(WallTime::max()), now + 200us,
                      now + input_latency);
}

bool Screen::handle(const player::Input& input) {
    if (!window_ || (input.window != 0 && input.window != window_->id())) return true;
    try {
        if (viewer_) act(input.action);
    } catch (const Error& error) {
        announce(error.what());
    }
    return input.action != Action::quit;
}

void Screen::act(Action action) {
    const auto seek_by = [this](Duration distance) {
        session_.carry_out(sync::SeekBy{distance});
        bar_shows_volume_ = false;
        bar_until_ = WallClock::now() + bar_time;
    };
    switch (action) {
        case Action::toggle_pause: return session_.carry_out(sync::TogglePause{});
        case Action::step_back: return seek_by(-5s);
        case Action::step_forward: return seek_by(5s);
        case Action::leap_back: return seek_by(-60s);
        case Action::leap_forward: return seek_by(60s);
        case Action::slower: return session_.carry_out(sync::ScaleSpeed{1 / speed_step});
        case Action::faster: return session_.carry_out(sync::ScaleSpeed{speed_step});
        case Action::normal_speed: return session_.carry_out(sync::SetSpeed{1});
        case Action::toggle_waiting: {
            const bool waits = !viewer_->snapshot().waits;
            session_.carry_out(sync::SetWaiting{waits});
            return announce(waits ? "The room waits for anyone who keeps stalling"
                                  : "The room goes on without anyone who keeps stalling");
        }
        case Action::quieter: return set_volume(volume_ - volume_step, false);
        case Action::louder: return set_volume(volume_ + volume_step, false);
        case Action::toggle_mute: return set_volume(volume_, !muted_);
        case Action::next_sound: return announce(viewer_->tracks().cycle(dash::Kind::audio));
        case Action::next_angle: return announce(viewer_->tracks().cycle(dash::Kind::video));
        case Action::next_subtitles:
            hides_subtitles_ = false;
            return announce(viewer_->tracks().cycle(dash::Kind::text));
        case Action::toggle_subtitles:
            hides_subtitles_ = !hides_subtitles_;
            return announce(hides_subtitles_ ? "Subtitles hidden" : "Subtitles shown");
        case Action::toggle_fullscreen: return window_->set_fullscreen(!window_->is_fullscreen());
        case Action::leave_fullscreen: return window_->set_fullscreen(false);
        case Action::redraw: viewer_->set_window(window_->pixels()); return drawn_.reset();
        case Action::quit: return;
    }
}

void Screen::announce(std::string message) {
    message_ = std::move(message);
    message_until_ = WallClock::now() + bar_time;
}

void Screen::set_volume(int percent, bool muted) {
    volume_ = std::clamp(percent, 0, 100);
    muted_ = muted;
    // Cubic, so that the steps sound even.
    viewer_->player().set_volume(muted ? 0 : static_cast<float>(std::pow(volume_ / 100.0, 3)));
    bar_shows_volume_ = true;
    bar_until_ = WallClock::now() + bar_time;
}

player::Overlay Screen::overlay(WallTime now, const Snapshot& snapshot) const {
    player::Overlay overlay;
    if (!hides_subtitles_) {
        overlay.script = viewer_->subtitles().script();
        // A script may animate, so it moves with the pictures if there are any.
        const MediaTime time =
            snapshot.totals.height > 0 ? picture_time_ : snapshot.player.position;
        if (overlay.script.empty())
            overlay.text = viewer_->subtitles().at(snapshot.player.position);
        if (!overlay.script.empty()) overlay.script_time = time.time_since_epoch();
    }
    if (!osd_) return overlay;

    overlay.paused = snapshot.paused;
    std::string message = now < message_until_ ? message_ : "";
    if (!snapshot.awaited.empty())
        message = fmt::format("Waiting for {}", fmt::join(snapshot.awaited, " and "));
    if (!message.empty())
        overlay.text.push_back({.spans = {{printable(message, 200)}},
                                .at_top = true,
                                .side = player::Cue::Side::right});
    const dash::Extent& extent = snapshot.extent;
    if (now < bar_until_ && bar_shows_volume_) {
        overlay.bar = muted_ ? 0 : volume_ / 100.0;
    } else if (now < bar_until_ || snapshot.paused) {
        overlay.bar = to_seconds(snapshot.player.position - extent.first) /
                      to_seconds(std::max<Duration>(1ms, extent.last - extent.first));
    }
    return overlay;
}

std::string Screen::title(const Snapshot& snapshot) const {
    const MediaTime position = snapshot.player.position;
    const dash::Extent& extent = snapshot.extent;
    std::string place = clock_text(position - extent.first);
    if (extent.live)
        place = position > extent.entry - 5s ? "live"
                                             : clock_text(extent.entry - position) + " behind live";
    std::string title = fmt::format("{} · {}", name_, place);
    if (snapshot.speed != 1) title += fmt::format(" · {:.2f}×", snapshot.speed);
    if (snapshot.player.phase == player::Phase::stalled) title += " · buffering";
    if (snapshot.peers > 0) title += fmt::format(" · {} watching", snapshot.peers + 1);
    return title + " · Tutti";
}

bool run_screens(std::span<Screen* const> screens, const std::function<bool()>& carry_on) {
    while (carry_on()) {
        if (std::ranges::any_of(screens, &Screen::has_window)) {
            for (const player::Input& input : player::poll_input()) {
                if (!std::ranges::all_of(screens,
                                         [&](Screen* screen) { return screen->handle(input); }))
                    return false;
            }
        }
        WallTime wake = WallTime::max();
        for (Screen* screen : screens) wake = std::min(wake, screen->refresh(WallClock::now()));
        std::this_thread::sleep_until(wake);
    }
    return true;
}

}  // namespace tutti::app
