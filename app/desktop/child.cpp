#include "app/desktop/child.h"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <filesystem>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include "base/error.h"
#include "base/handle.h"
#include "base/text.h"

namespace tutti::app {
namespace {

constexpr std::size_t most_output = std::size_t{64} << 10;

void release_files(posix_spawn_file_actions_t* files) {
    posix_spawn_file_actions_destroy(files);
}

void release_attributes(posix_spawnattr_t* attributes) {
    posix_spawnattr_destroy(attributes);
}

/// Returns an error number, as posix_spawn does.
int spawn(pid_t& id, std::vector<std::string>& command, int output) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    const Handle<posix_spawn_file_actions_t, release_files> own_files(&files);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    // Not every library opens its sockets with CLOEXEC, and a port must not stay taken.
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);

    // Tutti blocks SIGINT and SIGTERM and ignores SIGPIPE, all of which a child would inherit.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    const Handle<posix_spawnattr_t, release_attributes> own_attributes(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGPIPE);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(
        &attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);

    std::vector<char*> words(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
    return posix_spawn(&id, words.front(), &files, &attributes, words.data(), environ);
}

}  // namespace

Child::Child(std::vector<std::string> command) {
    std::array<int, 2> ends{-1, -1};
    int error = pipe2(ends.data(), O_CLOEXEC) == 0 ? 0 : errno;
    pipe_ = Descriptor(ends[0]);
    const Descriptor far_end(ends[1]);
    if (error == 0) error = spawn(id_, command, far_end.get());
    if (error != 0)
        throw Error("cannot start {}: {}", command.front(), std::generic_category().message(error));
    fcntl(pipe_.get(), F_SETFL, O_NONBLOCK);
}

Child::~Child() {
    if (status_) return;
    kill(-id_, SIGKILL);  // its whole group, as it may be a script around the real program
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) {
    }
}

std::optional<Child::Result> Child::poll() {
    if (!status_) {
        int status = 0;
        if (const pid_t ended = waitpid(id_, &status, WNOHANG); ended != 0)
            status_ = ended == id_ && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
        take_output();
    }
    return status_ ? std::optional(Result{*status_, output_}) : std::nullopt;
}

void Child::take_output() {
    const std::size_t before = output_.size();
    output_.resize(before + most_output);
    const ssize_t count = read(pipe_.get(), &output_[before], most_output);
    output_.resize(
        std::min(most_output, before + static_cast<std::size_t>(std::max<ssize_t>(0, count))));
}

std::optional<std::string> find_program(std::string_view name) {
    const char* folders = std::getenv("PATH");
    for (const std::string_view folder : split(folders != nullptr ? folders : "/usr/bin", ':')) {
        // A relative entry would run whatever lies beside the user's films.
        if (!folder.starts_with('/')) continue;
        std::string path = fmt::format("{}/{}", folder, name);
        std::error_code unknown;
        if (std::filesystem::is_regular_file(path, unknown) && access(path.c_str(), X_OK) == 0)
            return path;
    }
    return std::nullopt;
}

}  // namespace tutti::app
