#include <algorithm>
#include <array>

#include "app/commands.h"
#include "app/console.h"
#include "app/demo/film.h"
#include "app/gui/desktop.h"
#include "app/headless.h"
#include "base/temporary_folder.h"

namespace tutti::app {
namespace {

constexpr player::Size picture_size{480, 270};
constexpr Duration film_length = 45s;
constexpr Duration knock = 800ms;
/// The viewers count as in step once they have been this close for this long.
constexpr Duration in_step = 10ms;
constexpr Duration steady_for = 1500ms;
constexpr Duration print_period = 500ms;

ViewerOptions seat_options(const sync::Address& server, const std::string& key,
                           const std::string& name, int place, bool windows) {
    constexpr int margin = 20;
    const player::Point corner{margin + place * (picture_size.width + margin), 3 * margin};
    return {.source = fmt::format("http://{}/demo.mpd", to_string(server)),
            .session = key,
            .name = name,
            .stream = {.network = {.use_proxy = false}},
            .output = windows ? Output::desktop : Output::headless,
            .window = {{picture_size, corner}}};
}

struct Seat {
    Seat(const ViewerOptions& options, SettingsFile& settings, const Notify& notify,
         std::stop_token stop)
        : session(std::make_shared<Session>(options, notify, stop)) {
        if (options.output == Output::desktop) {
            desktop.emplace(options, settings, notices, notify).adopt(session);
        } else {
            session->begin();
        }
    }

    player::Player& player() const { return session->viewer()->player(); }

    std::shared_ptr<Session> session;
    gui::Notices notices;
    std::optional<gui::Desktop> desktop;
};

/// Watches two viewers from outside: the gap is between what they play, not what either believes.
class Observer {
public:
    Observer(Seat& left, Seat& right, std::stop_token stop)
        : left_(left), right_(right), stop_(std::move(stop)) {}

    /// Runs the windows until `done(now, gap)`, which is asked only while both viewers play.
    void watch_until(bool printing, const std::function<bool(WallTime, Duration)>& done) {
        WallTime next_print;
        const auto carry_on = [&] {
            const Snapshot left = checked(left_);
            const Snapshot right = checked(right_);
            if (left.player.phase != player::Phase::playing ||
                right.player.phase != player::Phase::playing)
                return true;
            const WallTime now = WallClock::now();
            gap_ = left_.player().position(now) - right_.player().position(now);
            if (printing && now >= next_print) {
                print_gap(right);
                next_print = now + print_period;
            }
            return !done(now, gap_);
        };
        if (!left_.desktop)
            return run_headless(std::array{left_.session.get(), right_.session.get()}, carry_on);
        if (!gui::run(std::array{&*left_.desktop, &*right_.desktop}, carry_on)) throw Cancelled();
    }

    void watch_until_in_step(bool printing) {
        std::optional<WallTime> since;
        watch_until(printing, [&](WallTime now, Duration gap) {
            if (!since || abs(gap) > in_step) since = now;
            return now - *since >= steady_for;
        });
    }

    double gap_ms() const { return 1000 * to_seconds(gap_); }

private:
    Snapshot checked(Seat& seat) const {
        Snapshot snapshot = seat.session->snapshot();
        const bool has_left = seat.desktop && seat.desktop->session() != seat.session.get();
        if (stop_.stop_requested() || has_left) throw Cancelled();
        if (snapshot.failure) throw Error("{}", *snapshot.failure);
        if (snapshot.player.phase == player::Phase::ended || WallClock::now() > deadline_) {
            throw Error("the viewers did not get in step: the gap was still {:.0f} ms", gap_ms());
        }
        return snapshot;
    }

    void print_gap(const Snapshot& right) const {
        const auto bar = static_cast<std::size_t>(std::min<Duration>(abs(gap_), 1s) / 20ms);
        print_line(fmt::format("  at {:4.1f} s  rate {:.3f}  gap {:6.1f} ms  {}",
                               to_seconds(right.player.position), right.player.rate, gap_ms(),
                               std::string(bar, '#')));
    }

    Seat& left_;
    Seat& right_;
    std::stop_token stop_;
    WallTime deadline_ = WallClock::now() + film_length + 10s;
    Duration gap_{};
};

}  // namespace

void run(const Demo& demo, std::stop_token stop) {
    const bool windows = !demo.headless && player::Window::has_display();
    if (!windows && !demo.headless) tell("there is no display, so the demo runs without windows");
    const TemporaryFolder folder;
    print_line("Making a short film and serving it on loopback.");
    write_demo_film(folder.path() / "demo.mpd", picture_size, film_length, stop);
    const sync::Server server({.listen = {"127.0.0.1", 0}, .media = folder.path()}, tell);

    const std::string key = std::to_string(sync::random_number());
    SettingsFile settings(folder.path() / "settings.json", tell);
    Seat ann(seat_options(server.address(), key, "Ann", 0, windows), settings, tell, stop);
    Seat ben(
        seat_options(server.address(), key, "Ben", 1, windows), settings, [](const std::string&) {},
        stop);
    Observer observer(ann, ben, stop);
    observer.watch_until_in_step(false);
    print_line(
        fmt::format("Ann and Ben are in step, {:.1f} ms apart.", std::abs(observer.gap_ms())));

    print_line(fmt::format(
        "Ben's player hangs for {} ms. It then plays faster where the film is quiet and still.",
        knock / 1ms));
    const WallTime knocked = WallClock::now();
    ben.player().start(knocked + knock);
    observer.watch_until(false, [](WallTime, Duration gap) { return gap > knock / 2; });
    observer.watch_until_in_step(true);

    if (ben.session->snapshot().jumps > 0) throw Error("Ben's player jumped instead of gliding");
    print_line(fmt::format("Back in step after {:.1f} s, {:.1f} ms apart, without a jump.",
                           to_seconds(WallClock::now() - knocked - steady_for),
                           std::abs(observer.gap_ms())));
}

}  // namespace tutti::app
