#pragma once

#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "base/time.h"

namespace tutti {

/// Sleeps, and wakes at once on a stop. Returns whether to go on.
inline bool rest(Duration span, std::stop_token stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, span, [] { return false; });
    return !stop.stop_requested();
}

}  // namespace tutti
