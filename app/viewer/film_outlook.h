#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "amp/features.h"
#include "dash/stream.h"

namespace tutti::app {

/// The loudness and motion of the film that is about to play, for plotting. Each stretch is
/// measured once, in the background, and only while somebody keeps asking. Thread-safe.
class FilmOutlook {
public:
    static constexpr Duration reach = 12s;

    explicit FilmOutlook(const dash::Stream& stream) : stream_(stream) {}

    /// What has been measured so far, up to `reach` or a little more past `position`. It never
    /// waits, and is null at first.
    std::shared_ptr<const amp::Features> around(MediaTime position);

private:
    void work(std::stop_token stop);

    const dash::Stream& stream_;

    std::mutex mutex_;  // guards all below
    std::condition_variable_any asked_;
    std::optional<MediaTime> position_;  // until the thread takes it
    std::shared_ptr<const amp::Features> features_;
    std::jthread thread_;  // from the first use on
};

}  // namespace tutti::app
