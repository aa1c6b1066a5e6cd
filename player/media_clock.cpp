#include "player/media_clock.h"

#include <algorithm>

namespace tutti::player {
namespace {

/// More than any output's latency.
constexpr Duration history = 5s;
/// Spans this close are one run of sound: the device's timing is only an estimate.
constexpr Duration seam = 20ms;

double share(Duration part, Duration whole) {
    return whole > 0s ? std::clamp(to_seconds(part) / to_seconds(whole), 0.0, 1.0) : 1.0;
}

}  // namespace

void MediaClock::reset(MediaTime position) {
    resting_ = position;
    spans_.clear();
}

void MediaClock::add(const Span& span) {
    spans_.push_back(span);
    while (spans_.front().heard_until < span.heard_from - history) {
        resting_ = spans_.front().until;
        spans_.pop_front();
    }
}

MediaTime MediaClock::position(WallTime now) const {
    const auto span = std::find_if(spans_.rbegin(), spans_.rend(),
                                   [now](const Span& each) { return each.heard_from <= now; });
    if (span == spans_.rend()) return resting_;
    return span->from + scaled(span->until - span->from,
                               share(now - span->heard_from, span->heard_until - span->heard_from));
}

bool MediaClock::is_running(WallTime now) const {
    if (spans_.empty() || now >= spans_.back().heard_until) return false;
    return std::any_of(spans_.rbegin(), spans_.rend(), [now](const Span& span) {
        return span.heard_from <= now && now < span.heard_until + seam;
    });
}

std::optional<WallTime> MediaClock::time_of(MediaTime position) const {
    const auto span = std::ranges::lower_bound(spans_, position, {}, &Span::until);
    if (span == spans_.end()) return std::nullopt;
    return span->heard_from + scaled(span->heard_until - span->heard_from,
                                     share(position - span->from, span->until - span->from));
}

}  // namespace tutti::player
