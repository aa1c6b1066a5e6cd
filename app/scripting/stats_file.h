#pragma once

#include <functional>
#include <string>
#include <thread>

#include "base/error.h"

namespace tutti::app {

/// Writes a line ten times a second, on a thread of its own, and a last one when destroyed.
class StatsFile {
public:
    /// Throws Error if the file cannot be created.
    StatsFile(const std::string& path, bool appends, std::function<std::string()> line,
              Notify notify);

private:
    std::jthread thread_;
};

}  // namespace tutti::app
