#include "dash/host/live/segmenter.h"

#include <utility>

namespace tutti::dash::host::live {

Segmenter::Segmenter(Rung rung, const pack::Encoder& encoder)
    : rung_(std::move(rung)), muxer_(*encoder.parameters(), encoder.context().time_base) {}

void Segmenter::add(Packet packet) {
    if (!empty()) packets_.back()->duration = packet->dts - packets_.back()->dts;
    packets_.push_back(std::move(packet));
}

Cut::Part Segmenter::cut(Ticks end) {
    packets_.back()->duration = std::max<Ticks>(1, end - packets_.back()->dts);
    Bytes media = muxer_.segment(std::exchange(packets_, {}));
    rung_.codecs = pack::codecs_of(muxer_.initialization());
    return {rung_, muxer_.initialization(), std::move(media)};
}

}  // namespace tutti::dash::host::live
