#include "player/sound/device_timing.h"

namespace tutti::player {
namespace {

/// Long enough to hold a punctual callback, short enough to follow drift and small underruns.
constexpr Duration window = 1s;
/// A callback later than this many buffers means that the device ran dry and lost its schedule.
constexpr int underrun_buffers = 3;

}  // namespace

WallTime DeviceTiming::on_callback(WallTime now, std::int64_t frames) {
    const Duration played = format_.duration_of(consumed_);
    const WallTime origin = now - played;
    consumed_ += frames;

    const Duration underrun = underrun_buffers * format_.duration_of(frames);
    if (!candidates_.empty() && origin - candidates_.front().origin > underrun) candidates_.clear();
    while (!candidates_.empty() && candidates_.back().origin >= origin) candidates_.pop_back();
    candidates_.push_back({now, origin});
    while (candidates_.front().time < now - window) candidates_.pop_front();
    return candidates_.front().origin + played;
}

}  // namespace tutti::player
