#include "dash/media/layers.h"

#include <algorithm>

#include "base/error.h"
#include "dash/media/superframe.h"

namespace tutti::dash {
namespace {

/// One picture's frames, from the base layer up.
std::vector<ByteView> frames_of(const Samples& top, const Segment* lower, std::size_t picture) {
    std::vector<ByteView> frames = split_superframe(bytes_of(*top.packets[picture]));
    for (; lower != nullptr; lower = lower->lower.get()) {
        const auto own = split_superframe(bytes_of(*lower->samples.packets[picture]));
        frames.insert(frames.begin(), own.begin(), own.end());
    }
    return frames;
}

Segment in_place_of(const Segment& model, Samples samples) {
    return {model.start,        model.end,          model.period_start, model.period_end,
            std::move(samples), model.media_offset, model.level,        model.improvable};
}

}  // namespace

Segment with_layer(const SegmentPtr& lower, Samples layer) {
    Segment segment = in_place_of(*lower, std::move(layer));
    ++segment.level;
    segment.lower = lower;
    return segment;
}

bool fits_onto(const Segment& lower, const Samples& layer) {
    const auto simultaneous = [](const Packet& a, const Packet& b) {
        return abs(film_time(a->pts) - film_time(b->pts)) < 1ms;
    };
    if (layer.packets.empty() ||
        !std::ranges::equal(lower.samples.packets, layer.packets, simultaneous))
        return false;
    try {
        for (std::size_t picture = 0; picture < layer.packets.size(); ++picture) {
            if (frames_of(layer, &lower, picture).size() > most_frames_in_superframe) return false;
        }
    } catch (const Error&) {
        return false;
    }
    return true;
}

SegmentPtr joined(const SegmentPtr& segment) {
    if (!segment->lower) return segment;
    const SegmentPtr base = base_layer(segment);
    Segment whole = in_place_of(*segment, {segment->samples.codec});
    whole.has_layers = true;
    whole.lower = segment->lower;
    for (std::size_t picture = 0; picture < base->samples.packets.size(); ++picture) {
        Packet packet =
            packet_of(join_superframe(frames_of(segment->samples, segment->lower.get(), picture)));
        av_packet_copy_props(packet.get(), base->samples.packets[picture].get());
        whole.samples.packets.push_back(std::move(packet));
    }
    return std::make_shared<const Segment>(std::move(whole));
}

SegmentPtr base_layer(SegmentPtr segment) {
    while (segment->lower) segment = segment->lower;
    return segment;
}

}  // namespace tutti::dash
