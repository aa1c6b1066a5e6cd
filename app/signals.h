#pragma once

#include <stop_token>
#include <thread>

namespace tutti::app {

/// Turns SIGINT, SIGTERM and SIGHUP into a stop request; a second one ends the process at once.
/// Create it before any other thread, as threads inherit the signal mask.
class StopSignals {
public:
    StopSignals();
    ~StopSignals();

    std::stop_token token() const { return source_.get_token(); }

private:
    std::stop_source source_;
    std::jthread thread_;
};

}  // namespace tutti::app
