#include "sync/server/event_loop.h"

#include <list>
#include <thread>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>

namespace tutti::sync {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

struct Repetition {
    void wait() {
        timer.expires_after(period);
        timer.async_wait([this](const error_code& error) {
            if (error) return;
            task();
            wait();
        });
    }

    asio::steady_timer timer;
    Duration period;
    EventLoop::Task task;
};

struct Watch {
    void wait() {
        descriptor.async_wait(asio::posix::descriptor_base::wait_read,
                              [this](const error_code& error) {
                                  if (error) return;
                                  task();
                                  wait();
                              });
    }

    asio::posix::stream_descriptor descriptor;
    EventLoop::Task task;
};

}  // namespace

struct EventLoop::State {
    asio::io_context io{1};
    std::list<Repetition> repetitions;
    std::list<Watch> watches;
    std::jthread thread;
};

EventLoop::EventLoop() : state_(std::make_unique<State>()) {}

EventLoop::~EventLoop() {
    stop();
    for (Watch& watch : state_->watches) watch.descriptor.release();
}

void EventLoop::start() {
    state_->thread = std::jthread([&io = state_->io] {
        const auto even_when_idle = asio::make_work_guard(io);
        io.run();
    });
}

void EventLoop::stop() {
    state_->io.stop();
    state_->thread = {};
}

void EventLoop::post(Task task) {
    asio::post(state_->io, std::move(task));
}

void EventLoop::every(Duration period, Task task) {
    state_->repetitions.push_back({asio::steady_timer(state_->io), period, std::move(task)});
    state_->repetitions.back().wait();
}

void EventLoop::when_readable(int descriptor, Task task) {
    state_->watches.push_back({{state_->io, descriptor}, std::move(task)});
    state_->watches.back().wait();
}

boost::asio::io_context& EventLoop::context() {
    return state_->io;
}

}  // namespace tutti::sync
