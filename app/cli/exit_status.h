#pragma once

#include <cstdlib>

#include "app/cli/command.h"
#include "app/console.h"

namespace tutti::app {

/// Runs a whole program, and tells the user why if it fails.
inline int exit_status_of(const std::function<void()>& program) {
    constexpr int wrong_usage = 2;
    try {
        program();
        return EXIT_SUCCESS;
    } catch (const UsageError& error) {
        tell(error.what());
        return wrong_usage;
    } catch (const Cancelled&) {
        tell("interrupted");
    } catch (const std::exception& error) {
        tell(error.what());
    }
    return EXIT_FAILURE;
}

}  // namespace tutti::app
