#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "base/temporary_folder.h"

namespace tutti::test {

using Words = std::vector<std::string>;

/// A child process with its output in files. It has no display, sound server or proxy unless
/// `environment` (NAME=VALUE) gives it one, and it is killed with this object.
class Process {
public:
    explicit Process(const Words& command, const Words& environment = {});
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    void signal(int number) const;
    /// The exit status, or 128 plus the signal that ended it.
    int wait();
    /// Resident, in bytes, while it runs.
    std::size_t peak_memory() const;
    std::string out() const;
    std::string err() const;
    /// Waits for it.
    std::string first_line() const;

private:
    TemporaryFolder folder_;
    pid_t id_ = 0;
    std::optional<int> status_;
};

struct Outcome {
    int status = 0;
    std::string out;
    std::string err;
};

Outcome run(const Words& command, const Words& environment = {});
/// The command that runs the built program with these arguments.
Words tutti(Words arguments);

}  // namespace tutti::test
