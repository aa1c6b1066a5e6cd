#include "dash/pack/manifest_writer.h"

#include <algorithm>

#include "dash/pack/mpd_elements.h"
#include "dash/pack/segment_writer.h"

namespace tutti::dash::pack {
namespace {

using namespace mpd;

/// Both encoders may run ahead of their rate by about a segment.
constexpr Duration least_buffer = 2 * segment_length;

bool is_mp4(const Track& track) {
    return track.renditions.front().packaging == Packaging::mp4;
}

void add_template(xml::Element parent, const Rendition& rendition, std::string_view media_folder) {
    const std::string id = fmt::format("{}/$RepresentationID$", media_folder);
    xml::Element pattern = parent.append("SegmentTemplate");
    set(pattern, "timescale", rendition.timescale);
    if (rendition.presentation_offset != 0)
        set(pattern, "presentationTimeOffset", rendition.presentation_offset);
    if (rendition.packaging == Packaging::mp4)
        set(pattern, "initialization", initialization_name(id));
    set(pattern, "media", segment_name(id, "$Number$", rendition.packaging));
    set(pattern, "startNumber", 1);
    add_timeline(pattern, rendition.borders);
}

void add_representation(xml::Element parent, const Track& track, std::size_t index) {
    const Rendition& rendition = track.renditions[index];
    const xml::Element element = parent.append("Representation");
    set(element, "id", rendition.id);
    if (track.layered && index > 0) {
        std::vector<std::string_view> lower;
        for (const Rendition& layer : std::span(track.renditions).first(index))
            lower.push_back(layer.id);
        set(element, "dependencyId", fmt::format("{}", fmt::join(lower, " ")));
    }
    set(element, "bandwidth", bandwidth_of(track, index));
    set(element, "codecs", rendition.codecs);
    if (track.kind == Kind::video) describe_picture(element, rendition.picture);
    if (track.kind == Kind::audio) describe_sound(element, rendition.timescale, rendition.channels);
}

void add_set(xml::Element period, const Track& track, int id, std::string_view media_folder) {
    const std::string_view type = track.kind == Kind::video   ? "video"
                                  : track.kind == Kind::audio ? "audio"
                                                              : "text";
    xml::Element element = period.append("AdaptationSet");
    set(element, "id", id);
    set(element, "contentType", type);
    set(element, "mimeType",
        fmt::format("{}/{}", track.kind == Kind::text ? "application" : type,
                    is_mp4(track) ? "mp4" : "x-matroska"));
    set(element, "segmentAlignment", true);
    set(element, "startWithSAP", 1);
    const auto& [language, title, roles] = track.labels;
    if (!language.empty()) set(element, "lang", language);
    if (!title.empty()) element.append("Label", title);
    for (const std::string& role : roles)
        add_descriptor(element, "Role", "urn:mpeg:dash:role:2011", role);
    add_template(element, track.renditions.front(), media_folder);
    for (std::size_t index = 0; index < track.renditions.size(); ++index)
        add_representation(element, track, index);
}

}  // namespace

std::int64_t bandwidth_of(const Track& track, std::size_t rendition) {
    const Rendition& own = track.renditions[rendition];
    if (own.bandwidth) return *own.bandwidth;
    const auto seconds = [&own](std::size_t from, std::size_t to) {
        return static_cast<double>(own.borders[to] - own.borders[from]) /
               static_cast<double>(own.timescale);
    };
    const std::size_t count = own.sizes.size();
    std::vector<double> bits_before(count + 1);
    for (std::size_t segment = 0; segment < count; ++segment) {
        std::size_t bytes = 0;
        for (std::size_t layer = track.layered ? 0 : rendition; layer <= rendition; ++layer)
            bytes += track.renditions[layer].sizes[segment];
        bits_before[segment + 1] = bits_before[segment] + 8 * static_cast<double>(bytes);
    }

    double rate = bits_before.back() / seconds(0, count);
    for (std::size_t first = 0; first < count; ++first) {
        for (std::size_t last = first; last < count; ++last) {
            rate = std::max(rate, (bits_before[last + 1] - bits_before[first]) /
                                      (to_seconds(least_buffer) + seconds(first, last)));
        }
    }
    return std::llround(std::ceil(rate));
}

std::string manifest_text(std::span<const Track> tracks, Duration length,
                          std::string_view media_folder) {
    const auto document = xml::Document::with_root("MPD");
    xml::Element root = document.root();
    set(root, "xmlns", "urn:mpeg:dash:schema:mpd:2011");
    set(root, "profiles",
        std::ranges::all_of(tracks, is_mp4) ? "urn:mpeg:dash:profile:isoff-live:2011"
                                            : "urn:mpeg:dash:profile:full:2011");
    set(root, "type", "static");
    set(root, "mediaPresentationDuration", duration_text(length));
    set(root, "minBufferTime", duration_text(least_buffer));
    const xml::Element period = root.append("Period");
    set(period, "id", 0);
    set(period, "start", "PT0S");
    for (int id = 0; const Track& track : tracks) add_set(period, track, id++, media_folder);
    return document.to_string();
}

}  // namespace tutti::dash::pack
