#include "dash/host/live/live_manifest.h"

#include <fmt/format.h>

#include "base/xml.h"
#include "dash/host/live/sound_rung.h"
#include "dash/pack/track.h"

namespace tutti::dash::host::live {
namespace {

constexpr Duration update_period = 1s;
/// A rung may run ahead of its bandwidth by less than this.
constexpr Duration least_buffer = 1s;

template <typename Value>
void set(xml::Element element, const std::string& name, const Value& value) {
    element.set_attribute(name, fmt::to_string(value));
}

void add_descriptor(xml::Element parent, const std::string& name, std::string_view scheme,
                    std::string_view value) {
    const xml::Element descriptor = parent.append(name);
    set(descriptor, "schemeIdUri", scheme);
    set(descriptor, "value", value);
}

std::string duration_text(Duration span) {
    return fmt::format("PT{}.{:06}S", span / 1s, span % 1s / 1us);
}

std::string instant_text(UtcTime time) {
    const auto second = std::chrono::floor<std::chrono::seconds>(time);
    std::string text = date_time_text(second);
    return text.insert(text.size() - 1, fmt::format(".{:03}", (time - second) / 1ms));
}

void add_timeline(xml::Element timeline, const std::deque<Ticks>& borders) {
    const auto length = [&borders](std::size_t at) { return borders[at + 1] - borders[at]; };
    const std::size_t count = borders.size() - 1;
    for (std::size_t first = 0, next = 0; first < count; first = next) {
        while (next < count && length(next) == length(first)) ++next;
        const xml::Element run = timeline.append("S");
        if (first == 0) set(run, "t", borders.front());
        set(run, "d", length(first));
        if (next - first > 1) set(run, "r", next - first - 1);
    }
}

void add_rung(xml::Element parent, Kind kind, const Rung& rung) {
    const xml::Element element = parent.append("Representation");
    set(element, "id", rung.id);
    set(element, "bandwidth", rung.bandwidth);
    set(element, "codecs", rung.codecs);
    if (kind == Kind::video) {
        const auto& [width, height, shape, rate, colour] = rung.picture;
        set(element, "width", width);
        set(element, "height", height);
        set(element, "sar", fmt::format("{}:{}", shape.num, shape.den));
        set(element, "frameRate", fmt::format("{}/{}", rate.num, rate.den));
    } else {
        set(element, "audioSamplingRate", SoundRung::sample_rate);
        add_descriptor(element, "AudioChannelConfiguration",
                       "urn:mpeg:dash:23003:3:audio_channel_configuration:2011",
                       std::to_string(SoundRung::channels));
    }
}

void add_set(xml::Element period, const Listing& track, int id) {
    const std::string_view type = track.kind == Kind::video ? "video" : "audio";
    xml::Element element = period.append("AdaptationSet");
    set(element, "id", id);
    set(element, "contentType", type);
    set(element, "mimeType", fmt::format("{}/mp4", type));
    set(element, "segmentAlignment", true);
    set(element, "startWithSAP", 1);

    xml::Element pattern = element.append("SegmentTemplate");
    set(pattern, "timescale", track.timescale);
    set(pattern, "initialization", pack::initialization_name("$RepresentationID$"));
    set(pattern, "media", pack::segment_name("$RepresentationID$", "$Number$"));
    set(pattern, "startNumber", track.first_number);
    add_timeline(pattern.append("SegmentTimeline"), track.borders);
    for (const Rung& rung : track.rungs) add_rung(element, track.kind, rung);
}

}  // namespace

std::string manifest_text(std::span<const Listing> tracks, const Timing& timing) {
    const auto document = xml::Document::with_root("MPD");
    xml::Element root = document.root();
    set(root, "xmlns", "urn:mpeg:dash:schema:mpd:2011");
    set(root, "profiles", "urn:mpeg:dash:profile:isoff-live:2011");
    set(root, "type", "dynamic");
    set(root, "availabilityStartTime", instant_text(timing.start));
    set(root, "publishTime", instant_text(timing.now));
    if (timing.has_ended) {
        set(root, "mediaPresentationDuration", duration_text(tracks.front().end()));
    } else {
        set(root, "minimumUpdatePeriod", duration_text(update_period));
    }
    set(root, "timeShiftBufferDepth", duration_text(timing.window));
    set(root, "suggestedPresentationDelay", duration_text(suggested_delay));
    set(root, "minBufferTime", duration_text(least_buffer));

    const xml::Element period = root.append("Period");
    set(period, "id", 0);
    set(period, "start", "PT0S");
    for (int id = 0; const Listing& track : tracks) add_set(period, track, id++);
    add_descriptor(root, "UTCTiming", "urn:mpeg:dash:utc:direct:2014", instant_text(timing.now));
    return document.to_string();
}

}  // namespace tutti::dash::host::live
