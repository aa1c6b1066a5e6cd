#include "dash/host/live/live_manifest.h"

#include "base/date_time.h"
#include "dash/host/live/sound_rung.h"
#include "dash/pack/mpd_elements.h"

namespace tutti::dash::host::live {
namespace {

using namespace pack::mpd;

constexpr Duration update_period = 1s;
/// A rung may run ahead of its bandwidth by less than this.
constexpr Duration least_buffer = 1s;

std::string instant_text(UtcTime time) {
    const auto second = std::chrono::floor<std::chrono::seconds>(time);
    std::string text = date_time_text(second);
    return text.insert(text.size() - 1, fmt::format(".{:03}", (time - second) / 1ms));
}

void add_rung(xml::Element parent, Kind kind, const Rung& rung) {
    const xml::Element element = parent.append("Representation");
    set(element, "id", rung.id);
    set(element, "bandwidth", rung.bandwidth);
    set(element, "codecs", rung.codecs);
    if (kind == Kind::video) {
        describe_picture(element, rung.picture);
    } else {
        describe_sound(element, SoundRung::sample_rate, SoundRung::channels);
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
    add_timeline(pattern, std::vector(track.borders.begin(), track.borders.end()));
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
