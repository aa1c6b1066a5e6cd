#include "app/signals.h"

#include <csignal>
#include <cstdlib>

namespace tutti::app {

StopSignals::StopSignals() {
    std::signal(SIGPIPE, SIG_IGN);  // a closed pipe is an error of one write, not the end
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    struct sigaction on_hangup {};
    sigaction(SIGHUP, nullptr, &on_hangup);
    if (on_hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);  // as it is under nohup
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);

    thread_ = std::jthread([this, signals](std::stop_token finished) {
        // Tools such as timeout(1) send one signal twice, which is not a user insisting.
        constexpr std::chrono::seconds insistence{1};
        std::chrono::steady_clock::time_point first;
        for (int number = 0; sigwait(&signals, &number) == 0 && !finished.stop_requested();) {
            const auto now = std::chrono::steady_clock::now();
            if (source_.request_stop()) first = now;
            if (now - first > insistence) std::_Exit(EXIT_FAILURE);
        }
    });
}

StopSignals::~StopSignals() {
    thread_.request_stop();
    pthread_kill(thread_.native_handle(), SIGINT);
}

}  // namespace tutti::app
