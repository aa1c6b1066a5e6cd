#include "app/headless.h"

#include <algorithm>

namespace tutti::app {
namespace {

/// Returns when to call it again.
WallTime tend(Session& session) {
    const WallTime now = WallClock::now();
    const WallTime latest = now + 40ms;
    session.update();
    const auto viewer = session.viewer();
    if (!viewer || session.options().output == Output::untimed) return now + 5ms;
    viewer->player().take_picture(now);
    return std::clamp(viewer->player().next_picture_due().value_or(now + 10ms), now + 200us,
                      latest);
}

}  // namespace

void run_headless(std::span<Session* const> sessions, const std::function<bool()>& carry_on) {
    while (true) {
        const bool goes_on = carry_on();
        WallTime wake = WallTime::max();
        for (Session* session : sessions) wake = std::min(wake, tend(*session));
        if (!goes_on) return;
        std::this_thread::sleep_until(wake);
    }
}

}  // namespace tutti::app
