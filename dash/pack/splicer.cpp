#include "dash/pack/splicer.h"

#include <algorithm>

namespace tutti::dash::pack {
namespace {

/// Less than this, on all streams at once, is a loss of signal and keeps its length.
constexpr Duration longest_gap = 10s;
/// Decoding times never go back, but those that FFmpeg has to guess may, by a few frames.
constexpr Duration longest_overlap = 250ms;

}  // namespace

void Splicer::retime(AVPacket& packet, AVMediaType type) {
    const bool is_continuous = type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO;
    const Duration shift =
        is_continuous && packet.dts != AV_NOPTS_VALUE
            ? follow(streams_[packet.stream_index], Duration{packet.dts}, Duration{packet.duration})
            : newest_shift_;
    for (std::int64_t* time : {&packet.pts, &packet.dts}) {
        if (*time != AV_NOPTS_VALUE) *time += shift.count();
    }
}

Duration Splicer::follow(Stream& stream, Duration stamp, Duration length) {
    const Duration reached = reached_.value_or(stamp);
    const auto fits = [&](Duration shift) {
        return abs(stamp + shift - reached) < longest_gap &&
               (!stream.last || stamp + shift > *stream.last - longest_overlap);
    };
    if (!fits(stream.shift)) {
        if (!fits(newest_shift_)) newest_shift_ = reached - stamp;
        stream.shift = newest_shift_;
    }
    stream.last = stamp + stream.shift;
    reached_ = std::max(reached, *stream.last + length);
    return stream.shift;
}

}  // namespace tutti::dash::pack
