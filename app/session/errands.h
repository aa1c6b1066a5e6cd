#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace tutti::app {

/// Does slow things one after another, off the caller's thread. What is left at the end is
/// cancelled. All methods are thread-safe.
class Errands {
public:
    /// It may throw Cancelled, and nothing else.
    using Errand = std::function<void(const std::stop_token&)>;

    void add(Errand errand);
    bool is_busy() const;

private:
    void run(const std::stop_token& stop);

    mutable std::mutex mutex_;  // guards all below
    std::condition_variable_any added_;
    std::deque<Errand> errands_;  // with the one under way
    std::jthread thread_;         // from the first errand on
};

}  // namespace tutti::app
