#include "app/scripting/stats_file.h"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "base/time.h"

namespace tutti::app {

StatsFile::StatsFile(const std::string& path, std::function<std::string()> line, Notify notify) {
    const auto failure = [path] {
        return Error("cannot write {}: {}; give --stats another path", path,
                     std::generic_category().message(errno));
    };
    std::ofstream file(path);
    if (!file) throw failure();

    thread_ = std::jthread([=, file = std::move(file), line = std::move(line),
                            notify = std::move(notify)](std::stop_token stop) mutable {
        WallTime due = WallClock::now();
        do {
            due = std::max<WallTime>(due + 100ms, WallClock::now());
            std::this_thread::sleep_until(due);
            file << line() << '\n' << std::flush;
        } while (file && !stop.stop_requested());
        if (!file) notify(failure().what());
    });
}

}  // namespace tutti::app
