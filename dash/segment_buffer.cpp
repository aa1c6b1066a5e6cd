#include "dash/segment_buffer.h"

#include <algorithm>

namespace tutti::dash {

void SegmentBuffer::fill(MediaTime time, Segment segment) {
    if (at(time) || segment.end <= time) return;
    segment.start = std::min(segment.start, time);
    const auto next = by_end_.upper_bound(time);
    if (next != by_end_.end()) segment.end = std::min(segment.end, next->second->start);
    if (next != by_end_.begin()) segment.start = std::max(segment.start, std::prev(next)->first);

    bytes_ += segment.bytes();
    const MediaTime end = segment.end;
    by_end_.emplace(end, std::make_shared<const Segment>(std::move(segment)));
}

void SegmentBuffer::replace(Segment segment) {
    SegmentPtr& held = by_end_.at(segment.end);
    bytes_ += segment.bytes() - held->bytes();
    held = std::make_shared<const Segment>(std::move(segment));
}

SegmentPtr SegmentBuffer::at(MediaTime time) const {
    const auto found = by_end_.upper_bound(time);
    return found != by_end_.end() && found->second->start <= time ? found->second : nullptr;
}

std::vector<SegmentPtr> SegmentBuffer::between(MediaTime from, MediaTime to) const {
    std::vector<SegmentPtr> segments;
    for (auto next = by_end_.upper_bound(from);
         next != by_end_.end() && from < to && next->second->start <= from; ++next) {
        segments.push_back(next->second);
        from = next->first;
    }
    return segments;
}

MediaTime SegmentBuffer::covered_until(MediaTime time) const {
    for (auto next = by_end_.upper_bound(time);
         next != by_end_.end() && next->second->start <= time; ++next) {
        time = next->first;
    }
    return time;
}

std::vector<std::pair<MediaTime, MediaTime>> SegmentBuffer::spans() const {
    std::vector<std::pair<MediaTime, MediaTime>> runs;
    for (const auto& [end, segment] : by_end_) {
        if (runs.empty() || runs.back().second < segment->start)
            runs.emplace_back(segment->start, end);
        runs.back().second = end;
    }
    return runs;
}

void SegmentBuffer::keep_only(MediaTime from, MediaTime to) {
    std::erase_if(by_end_, [&](const auto& entry) {
        const Segment& segment = *entry.second;
        const bool outside = segment.end <= from || segment.start > to;
        if (outside) bytes_ -= segment.bytes();
        return outside;
    });
}

}  // namespace tutti::dash
