#include "dash/pack/mpd_elements.h"

namespace tutti::dash::pack::mpd {

std::string duration_text(Duration span) {
    return fmt::format("PT{}.{:06}S", span / 1s, span % 1s / 1us);
}

void add_descriptor(xml::Element parent, const std::string& name, std::string_view scheme,
                    std::string_view value) {
    const xml::Element descriptor = parent.append(name);
    set(descriptor, "schemeIdUri", scheme);
    set(descriptor, "value", value);
}

void add_timeline(xml::Element segment_template, std::span<const Ticks> borders) {
    xml::Element timeline = segment_template.append("SegmentTimeline");
    const auto length = [borders](std::size_t at) { return borders[at + 1] - borders[at]; };
    const std::size_t count = borders.size() - 1;
    for (std::size_t first = 0, next = 0; first < count; first = next) {
        while (next < count && length(next) == length(first)) ++next;
        const xml::Element run = timeline.append("S");
        if (first == 0) set(run, "t", borders.front());
        set(run, "d", length(first));
        if (next - first > 1) set(run, "r", next - first - 1);
    }
}

void describe_picture(xml::Element representation, const PictureFormat& format) {
    const auto& [width, height, shape, rate, colour] = format;
    set(representation, "width", width);
    set(representation, "height", height);
    set(representation, "sar", fmt::format("{}:{}", shape.num, shape.den));
    set(representation, "frameRate", fmt::format("{}/{}", rate.num, rate.den));
}

void describe_sound(xml::Element representation, std::int64_t sample_rate, int channels) {
    set(representation, "audioSamplingRate", sample_rate);
    add_descriptor(representation, "AudioChannelConfiguration",
                   "urn:mpeg:dash:23003:3:audio_channel_configuration:2011",
                   std::to_string(channels));
}

}  // namespace tutti::dash::pack::mpd
