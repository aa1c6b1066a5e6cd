#include "app/scripting/stats_file.h"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include <fcntl.h>

#include "base/descriptor.h"
#include "base/time.h"

namespace tutti::app {
namespace {

Error failure(const std::string& path, int cause) {
    return Error("cannot write {}: {}; give --stats another path", path,
                 std::generic_category().message(cause));
}

/// It never waits, as a pipe's reader must not hold up the exit. A FIFO that nobody reads yet gives
/// no descriptor.
Descriptor open_output(const std::string& path, int flags) {
    Descriptor file(
        open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | O_CLOEXEC | flags, 0666));
    const int cause = errno;
    std::error_code ignored;
    if (file.get() >= 0 || (cause == ENXIO && std::filesystem::is_fifo(path, ignored))) return file;
    throw failure(path, cause);
}

/// A pipe takes a line of this size whole, or not at all.
void append(Descriptor& file, const std::string& path, std::string_view text) {
    if (file.get() < 0) file = open_output(path, 0);
    if (file.get() >= 0 && write(file.get(), text.data(), text.size()) < 0 && errno != EAGAIN)
        throw failure(path, errno);
}

}  // namespace

StatsFile::StatsFile(const std::string& path, bool appends, std::function<std::string()> line,
                     Notify notify)
    : thread_([path, file = open_output(path, appends ? 0 : O_TRUNC), line = std::move(line),
               notify = std::move(notify)](const std::stop_token& stop) mutable {
          try {
              WallTime due = WallClock::now();
              do {
                  due = std::max<WallTime>(due + 100ms, WallClock::now());
                  std::this_thread::sleep_until(due);
                  append(file, path, line() + '\n');
              } while (!stop.stop_requested());
          } catch (const Error& error) {
              notify(error.what());
          }
      }) {}

}  // namespace tutti::app
