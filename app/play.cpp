#include <array>

#include "app/commands.h"
#include "app/console.h"
#include "app/screen.h"
#include "app/scripting/ipc_socket.h"
#include "app/scripting/json.h"
#include "app/scripting/stats_file.h"

namespace tutti::app {
namespace {

Snapshot watch(const Play& play, std::stop_token stop) {
    Session session(play.viewer, tell, stop);
    const RemoteControl control = RemoteControl::of(session);
    std::optional<StatsFile> stats;
    if (!play.stats.empty())
        stats.emplace(
            play.stats, [&] { return stats_json(session.snapshot()); }, tell);
    std::optional<IpcSocket> ipc;
    if (!play.ipc.empty())
        ipc.emplace(play.ipc, [&](std::string_view line) { return answer_command(line, control); });

    Screen screen(session);
    if (const Venue* venue = session.venue()) {
        print_line(session.invite());
        tell(venue->advice());
    }
    session.begin();
    run_screens(std::array{&screen}, [&] {
        session.update();
        // A window stays open at the end, since anyone in the room may go back.
        const bool over =
            session.is_finished() && (!screen.has_window() || session.snapshot().failure);
        return !over && !stop.stop_requested();
    });
    screen.refresh(WallClock::now());
    Snapshot last = session.snapshot();
    if (session.is_finished()) last.failure = session.company().problem;
    return last;
}

}  // namespace

void run(const Play& play, std::stop_token stop) {
    Snapshot last;
    try {
        last = watch(play, stop);
    } catch (const Cancelled&) {
        // Stopped before anything played.
    }
    if (play.viewer.output != Output::desktop) print_line(summary_json(last));
    if (last.failure) throw Error("{}", *last.failure);
}

}  // namespace tutti::app
