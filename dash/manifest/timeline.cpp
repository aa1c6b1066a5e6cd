#include "dash/manifest/timeline.h"

#include <algorithm>

extern "C" {
#include <libavutil/mathematics.h>
}

#include "base/error.h"

namespace tutti::dash {
namespace {

/// Any two times within this bound can be added. In nanoseconds it is 146 years.
constexpr std::int64_t farthest = (std::int64_t{1} << 62) - 1;
constexpr std::int64_t nanoseconds_per_second = 1'000'000'000;

std::int64_t rescale(std::int64_t value, std::int64_t multiplier, std::int64_t divisor) {
    const std::int64_t result = av_rescale(value, multiplier, divisor);
    const bool overflowed = result == std::numeric_limits<std::int64_t>::min();
    if (overflowed) return value < 0 ? -farthest : farthest;
    return std::clamp(result, -farthest, farthest);
}

}  // namespace

Duration to_duration(Ticks ticks, std::int64_t timescale) {
    return Duration{rescale(ticks, nanoseconds_per_second, timescale)};
}

Ticks to_ticks(Duration span, std::int64_t timescale) {
    return rescale(span.count(), timescale, nanoseconds_per_second);
}

void Timeline::append(std::optional<Ticks> start, Ticks duration, std::int64_t count,
                      std::optional<std::int64_t> number, std::int64_t parts) {
    if (duration <= 0 || duration > farthest)
        throw Error("a segment has the duration {}", duration);
    if (start && (*start < -farthest / 2 || *start > farthest))
        throw Error("a segment starts at {}", *start);

    Entry first{.start = start.value_or(0),
                .duration = duration,
                .number = number,
                .parts = std::min(parts, duration)};
    longest_ = std::max(longest_, duration);
    if (!runs_.empty()) {
        Run& last = runs_.back();
        if (open_) {
            const Ticks span = start.value_or(last.first.start) - last.first.start;
            last.count = std::max<std::int64_t>(1, (span - 1) / last.first.duration + 1);
            last.end = span > 0 ? *start : last.first.start + last.first.duration;
        }
        first.index = last.first.index + last.count;
        first.start = start.value_or(last.end);
        if (!number && last.first.number)
            first.number = std::min(*last.first.number + last.count, farthest);
    }
    open_ = count == unbounded;
    count = std::min({count, (farthest - first.start) / duration, farthest - first.index});
    // The search needs ends in order, which a run that starts over at an earlier time would break.
    const Ticks end = first.start + count * duration;
    runs_.push_back({first, count, runs_.empty() ? end : std::max(end, runs_.back().end)});
}

std::optional<Timeline::Entry> Timeline::find(Ticks time) const {
    const auto run = std::ranges::upper_bound(runs_, time, {}, &Run::end);
    if (run == runs_.end()) return std::nullopt;
    const Entry& first = run->first;
    const std::int64_t skipped = std::max<Ticks>(0, time - first.start) / first.duration;
    const Ticks start = first.start + skipped * first.duration;
    return Entry{first.index + skipped, start, std::min(first.duration, run->end - start),
                 first.number ? std::optional(*first.number + skipped) : std::nullopt, first.parts};
}

std::optional<Ticks> Timeline::end() const {
    if (runs_.empty() || open_) return std::nullopt;
    return runs_.back().end;
}

}  // namespace tutti::dash
