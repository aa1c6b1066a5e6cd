#include "app/session/errands.h"

#include "base/error.h"

namespace tutti::app {

void Errands::add(Errand errand) {
    const std::scoped_lock lock(mutex_);
    errands_.push_back(std::move(errand));
    if (!thread_.joinable()) thread_ = std::jthread([this](std::stop_token stop) { run(stop); });
    added_.notify_one();
}

bool Errands::is_busy() const {
    const std::scoped_lock lock(mutex_);
    return !errands_.empty();
}

void Errands::run(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (added_.wait(lock, stop, [this] { return !errands_.empty(); }) &&
           !stop.stop_requested()) {
        Errand errand = std::move(errands_.front());
        lock.unlock();
        try {
            errand(stop);
        } catch (const Cancelled&) {
            return;
        }
        errand = nullptr;  // what it holds may be slow to destroy
        lock.lock();
        errands_.pop_front();
    }
}

}  // namespace tutti::app
