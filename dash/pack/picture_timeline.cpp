#include "dash/pack/picture_timeline.h"

#include "dash/pack/segment_writer.h"

namespace tutti::dash::pack {
namespace {

constexpr Ticks second = picture_time_base.den;
constexpr Ticks segment_ticks = segment_length / 1s * second;

}  // namespace

void PictureTimeline::add(Frame picture) {
    const Ticks time = steadied(av_rescale_q(picture->pts, film_time_base, picture_time_base));
    if (shown_ && time <= last_time_) {
        ++dropped_;
        return;
    }
    if (shown_) show_until(time);
    shown_ = std::move(picture);
    last_time_ = std::max<Ticks>(0, time);
}

void PictureTimeline::finish(Duration end) {
    if (!shown_) return;
    const Ticks last_tick = av_rescale_q(end.count(), film_time_base, picture_time_base);
    // FFmpeg ends a film where the last picture begins, and would cut off the sound after it.
    constexpr Ticks unnoticed = second / 4;
    if (last_tick - period() - shown_from_ > unnoticed) show_until(last_tick - period());
    show_until(last_tick);
}

Duration PictureTimeline::end() const {
    return to_duration(last_time_ + period(), second);
}

Ticks PictureTimeline::period() const {
    return std::max<Ticks>(1, av_rescale_q(1, av_inv_q(rate_), picture_time_base));
}

/// Matroska and FLV round times to milliseconds, which makes a steady rate look uneven.
Ticks PictureTimeline::steadied(Ticks time) {
    constexpr Ticks rounding = second / 1000;
    if (!first_time_) first_time_ = time;
    const AVRational step = av_inv_q(rate_);
    const std::int64_t count = av_rescale_q(time - *first_time_, picture_time_base, step);
    const Ticks steady = *first_time_ + av_rescale_q(count, step, picture_time_base);
    return std::abs(steady - time) <= rounding ? steady : time;
}

void PictureTimeline::show_until(Ticks end) {
    while (shown_from_ < end) {
        const std::int64_t segment = shown_from_ / segment_ticks;
        const bool next_is_empty = end / segment_ticks > segment + 1;
        const Ticks until = next_is_empty ? (segment + 1) * segment_ticks : end;
        sink_({*shown_, shown_from_, until - shown_from_, segment != segment_});
        segment_ = segment;
        shown_from_ = until;
    }
}

}  // namespace tutti::dash::pack
