#pragma once

#include <future>
#include <optional>
#include <thread>

#include "amp/planner.h"
#include "dash/stream.h"

namespace tutti::app {

/// Makes AMP plans on a thread of its own, because measuring the film means decoding it.
class Planning {
public:
    Planning(const dash::Stream& stream, amp::Method method, amp::Limits limits)
        : stream_(stream), method_(method), limits_(limits) {}

    amp::Supply supply(MediaTime position, double speed) const;
    /// Abandons the plan in the making, if any.
    void request(MediaTime position, Duration gap, double speed);
    /// The plan last requested, once, when it is done.
    std::optional<amp::RateCurve> poll();

private:
    const dash::Stream& stream_;
    amp::Method method_;
    amp::Limits limits_;
    std::future<amp::RateCurve> result_;
    std::jthread thread_;
};

}  // namespace tutti::app
