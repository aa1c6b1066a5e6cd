#include "dash/host/live/plan.h"

#include <algorithm>

#include "dash/pack/ladder.h"

namespace tutti::dash::host::live {
namespace {

constexpr int ticks_per_second = pack::picture_time_base.den;
/// 720p, or a laptop's screen that is a little larger, is what two cores manage beside a player.
constexpr int most_pixels = 1'280'000;
/// A third rung with fewer lines would show too little.
constexpr int fewest_lines = 144;
constexpr double highest_rate = 31;
/// Sound is encoded slot by slot too, so slots must be short even if pictures are rare.
constexpr double lowest_rate = 10;
/// A hiccup that is shorter than this is made up for, and loses no picture.
constexpr Duration longest_backlog = 250ms;

/// A whole multiple or fraction of the source's rate, so that motion stays even.
Ticks slot_ticks_for(AVRational source_rate) {
    double rate = av_q2d(source_rate);
    rate /= std::ceil(rate / highest_rate);
    rate *= std::ceil(lowest_rate / rate);
    return std::llround(ticks_per_second / rate);
}

/// The size stays even, and the pixels' shape makes up for that.
pack::PictureFormat halved(const pack::PictureFormat& whole) {
    constexpr int largest_term = 1000;
    pack::PictureFormat half = whole;
    half.width = std::max(2, whole.width / 4 * 2);
    half.height = std::max(2, whole.height / 4 * 2);
    const double stretch = 1.0 * whole.width * half.height / whole.height / half.width;
    half.pixel_shape = av_d2q(av_q2d(whole.pixel_shape) * stretch, largest_term);
    return half;
}

}  // namespace

MediaTime Plan::time_of(std::int64_t slot) const {
    return MediaTime{to_duration(slot * slot_ticks, ticks_per_second)};
}

std::int64_t Plan::slot_after(std::int64_t slot, MediaTime now) const {
    const std::int64_t oldest_worthwhile =
        to_ticks(now.time_since_epoch() - longest_backlog, ticks_per_second) / slot_ticks;
    const std::int64_t border = (slot / slots_per_segment + 1) * slots_per_segment;
    return std::clamp(oldest_worthwhile, slot + 1, border);
}

Plan plan_for(pack::PictureFormat source, bool has_sound) {
    const Ticks slot_ticks = slot_ticks_for(source.rate);
    source.rate = av_div_q({ticks_per_second, 1}, {static_cast<int>(slot_ticks), 1});

    auto sizes = pack::plan_ladder(source);
    while (sizes.size() > 1 && sizes.back().width * sizes.back().height > most_pixels)
        sizes.pop_back();
    std::vector rungs{halved(sizes.back()), sizes.back()};
    if (const auto third = halved(rungs.front());
        std::min(third.width, third.height) >= fewest_lines)
        rungs.insert(rungs.begin(), third);
    return {std::move(rungs), has_sound, slot_ticks, std::llround(av_q2d(source.rate))};
}

}  // namespace tutti::dash::host::live
