#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/descriptor.h"

namespace tutti::app {

/// A program that runs beside Tutti and prints a short answer.
class Child {
public:
    struct Result {
        int status = 0;  // -1 if it did not exit by itself
        std::string output;
    };

    /// The first word is the program's path. No shell is involved. Throws Error.
    explicit Child(std::vector<std::string> command);
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    /// Ends it, and whatever it has started.
    ~Child();

    /// None while it runs. It never waits.
    std::optional<Result> poll();

private:
    void take_output();

    Descriptor pipe_;
    pid_t id_ = 0;
    std::string output_;
    std::optional<int> status_;
};

/// The path of a program on PATH.
std::optional<std::string> find_program(std::string_view name);

}  // namespace tutti::app
