#include <array>

#include "app/commands.h"
#include "app/console.h"
#include "app/gui/desktop.h"
#include "app/headless.h"
#include "app/scripting/ipc_socket.h"
#include "app/scripting/json.h"
#include "app/scripting/stats_file.h"
#include "app/settings/defaults.h"
#include "dash/host/file/segment_cache.h"

namespace tutti::app {
namespace {

/// What a session shows to scripts: its statistics, its socket and its invite.
class Scripting {
public:
    Scripting(Session& session, const Play& play, bool is_first = true) {
        if (!play.stats.empty())
            stats_.emplace(
                play.stats, !is_first, [&session] { return stats_json(session.snapshot()); }, tell);
        if (!play.ipc.empty())
            ipc_.emplace(play.ipc, [&session](std::string_view line) {
                return answer_command(line, session);
            });
        if (const Venue* venue = session.venue()) {
            print_line(session.invite());
            tell(venue->advice(true));
        }
    }

private:
    std::optional<StatsFile> stats_;
    std::optional<IpcSocket> ipc_;
};

std::optional<std::string> failure_of(const Session& session) {
    return session.is_finished() ? session.company().problem : std::nullopt;
}

void watch_headless(const Play& play, const std::stop_token& stop) {
    Snapshot last;
    try {
        Session session(with_defaults(play.viewer, SettingsFile(tell).get()), tell, stop);
        const Scripting scripting(session, play);
        session.begin();
        run_headless(std::array{&session},
                     [&] { return !session.is_finished() && !stop.stop_requested(); });
        last = session.snapshot();
        last.failure = failure_of(session);
    } catch (const Cancelled&) {
        // Stopped before anything played.
    }
    print_line(summary_json(last));
    if (last.failure) throw Error("{}", *last.failure);
}

/// How long a failure stays in a window that nobody touches. A script may be waiting for `play`.
Duration patience_for(const Play& play) {
    if (!play.viewer.osd) return 0s;
    return play.viewer.role == Role::play && !play.stays_open ? 10s : Duration::max();
}

/// The window stays open at the end, since anyone in the room may go back.
void watch_in_window(const Play& play, const std::stop_token& stop) {
    gui::Notices notices;
    const Notify notify = [&notices](const std::string& message) {
        tell(message);
        notices.add(message);
    };
    SettingsFile settings(notify);
    int sessions = 0;
    gui::Desktop desktop(play.viewer, settings, notices, notify, [&](Session& session) {
        return std::make_shared<Scripting>(session, play, sessions++ == 0);
    });
    if (!play.viewer.source.empty()) desktop.open_source(!play.stays_open);
    std::optional<std::string> failure;  // of the last film that was open
    WallTime well_at = WallClock::now();
    gui::run(std::array{&desktop}, [&] {
        const WallTime now = WallClock::now();
        if (const Session* session = desktop.session()) failure = failure_of(*session);
        if (!failure) well_at = now;
        const bool is_attended = play.viewer.osd && desktop.touched_at() > well_at;
        return !stop.stop_requested() &&
               (!failure || is_attended || now - well_at < patience_for(play));
    });
    if (failure) throw Error("{}", *failure);
}

}  // namespace

void run(const Play& play, std::stop_token stop) {
    dash::host::SegmentCache::remove_abandoned();
    const bool has_window = play.viewer.output == Output::desktop;
    Play complete = play;
    complete.viewer.asking = has_window && play.viewer.osd ? Asking::in_window
                             : play.ipc.empty()            ? Asking::impossible
                                                           : Asking::by_message;
    has_window ? watch_in_window(complete, stop) : watch_headless(complete, stop);
}

}  // namespace tutti::app
