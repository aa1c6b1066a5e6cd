#pragma once

#include <functional>
#include <memory>

#include "base/time.h"

namespace boost::asio {
class io_context;
}

namespace tutti::sync {

/// A thread that runs tasks one at a time. It keeps Asio out of the files that only need that.
class EventLoop {
public:
    using Task = std::function<void()>;

    EventLoop();
    /// Tasks that have not run are destroyed.
    ~EventLoop();

    void start();
    /// Waits for the task that is running. No other runs afterwards.
    void stop();

    /// Thread-safe.
    void post(Task task);
    // These two are for setting up, before start().
    void every(Duration period, Task task);
    /// The descriptor stays the caller's.
    void when_readable(int descriptor, Task task);

    boost::asio::io_context& context();

private:
    struct State;

    std::unique_ptr<State> state_;
};

}  // namespace tutti::sync
