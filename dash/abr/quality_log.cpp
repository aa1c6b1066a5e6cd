#include "dash/abr/quality_log.h"

#include <algorithm>

namespace tutti::dash::abr {

void QualityLog::add(const Segment& segment) {
    const bool follows =
        previous_ && previous_->end == segment.start && segment.start != segment.period_start;
    if (segment.samples.packets.empty()) {
        // The last piece of a low-latency segment is often empty, and must not look like a seek.
        if (follows) previous_->end = segment.end;
        return;
    }
    if (follows && previous_->level != segment.level) ++switches_;
    previous_ = {segment.end, segment.level};

    const auto level = static_cast<std::size_t>(segment.level);
    time_on_level_.resize(std::max(time_on_level_.size(), level + 1));
    const MediaTime end = segment.end != forever ? segment.end : segment.samples.end_time();
    time_on_level_[level] += std::max(end, segment.start) - segment.start;
}

double QualityLog::mean_level() const {
    double sum = 0;
    double total = 0;
    for (std::size_t level = 0; level < time_on_level_.size(); ++level) {
        sum += static_cast<double>(level) * to_seconds(time_on_level_[level]);
        total += to_seconds(time_on_level_[level]);
    }
    return total > 0 ? sum / total : 0;
}

}  // namespace tutti::dash::abr
