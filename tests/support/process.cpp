#include "tests/support/process.h"

#include <csignal>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include "tests/support/expect.h"
#include "tests/support/files.h"

namespace tutti::test {
namespace {

std::vector<char*> pointers_to(Words& words) {
    std::vector<char*> pointers;
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    return pointers;
}

}  // namespace

Process::Process(const Words& command, const Words& environment) {
    Words arguments = command;
    Words variables = environment;
    for (const char* name : {"PATH", "ASAN_OPTIONS", "TSAN_OPTIONS", "UBSAN_OPTIONS"}) {
        if (const char* value = std::getenv(name))
            variables.push_back(fmt::format("{}={}", name, value));
    }
    variables.push_back("HOME=" + folder_.path().string());
    variables.emplace_back("SDL_AUDIODRIVER=none");

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 0, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, 1, (folder_.path() / "out").c_str(),
                                     O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&files, 2, (folder_.path() / "err").c_str(),
                                     O_WRONLY | O_CREAT, 0600);
    // Whatever the tests' own runner ignores, as under nohup.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    const int error = posix_spawnp(&id_, command.front().c_str(), &files, &attributes,
                                   pointers_to(arguments).data(), pointers_to(variables).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) throw Error("cannot run {}", command.front());
}

Process::~Process() {
    if (status_) return;
    signal(SIGTERM);  // so that Xvfb removes its lock
    signal(SIGCONT);
    wait();
}

void Process::signal(int number) const {
    kill(id_, number);
}

int Process::wait() {
    if (!status_) {
        int status = 0;
        if (!eventually([&] { return waitpid(id_, &status, WNOHANG) != 0; })) {
            signal(SIGKILL);
            waitpid(id_, &status, 0);
        }
        status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
    return *status_;
}

std::size_t Process::peak_memory() const {
    const std::string status = read_file("/proc/" + std::to_string(id_) + "/status");
    return std::stoul(status.substr(status.find("VmHWM:") + 6)) << 10;
}

std::string Process::out() const {
    return read_file(folder_.path() / "out");
}

std::string Process::err() const {
    return read_file(folder_.path() / "err");
}

std::string Process::first_line() const {
    if (!eventually([this] { return out().find('\n') != std::string::npos; }))
        throw Error("no output; it said: {}", err());
    return out().substr(0, out().find('\n'));
}

Outcome run(const Words& command, const Words& environment) {
    Process process(command, environment);
    return {process.wait(), process.out(), process.err()};
}

Words tutti(Words arguments) {
    arguments.insert(arguments.begin(), TUTTI_BINARY);
    return arguments;
}

}  // namespace tutti::test
