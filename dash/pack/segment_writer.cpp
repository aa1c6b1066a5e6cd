#include "dash/pack/segment_writer.h"

#include <algorithm>

namespace tutti::dash::pack {

SegmentWriter::SegmentWriter(Destination& destination, std::string id,
                             const AVCodecParameters& codec, int timescale)
    : destination_(destination),
      muxer_(codec, {1, timescale}),
      rendition_{.id = std::move(id), .timescale = timescale, .borders = {0}} {}

void SegmentWriter::add(Packet packet) {
    if (!packets_.empty()) packets_.back()->duration = packet->dts - packets_.back()->dts;
    const Ticks length = to_ticks(segment_length, rendition_.timescale);
    if ((packet->flags & AV_PKT_FLAG_KEY) != 0 &&
        packet->pts / length > rendition_.borders.back() / length)
        write_segment(packet->pts);
    packets_.push_back(std::move(packet));
}

Rendition SegmentWriter::finish(Duration end) {
    if (!packets_.empty()) {
        const Ticks last_shown = (*std::ranges::max_element(packets_, {}, &AVPacket::pts))->pts;
        const Ticks last_tick = av_rescale(end.count(), rendition_.timescale, film_time_base.den);
        packets_.back()->duration = std::max<Ticks>(1, last_tick - last_shown);
        write_segment(last_shown + packets_.back()->duration);
    }
    destination_.write(initialization_name(rendition_.id), muxer_.initialization());
    rendition_.codecs = codecs_of(muxer_.initialization());
    return rendition_;
}

void SegmentWriter::write_segment(Ticks end) {
    const Bytes bytes = muxer_.segment(packets_);
    packets_.clear();
    destination_.write(segment_name(rendition_.id, std::to_string(rendition_.borders.size())),
                       bytes);
    rendition_.sizes.push_back(bytes.size());
    rendition_.borders.push_back(end);
}

}  // namespace tutti::dash::pack
