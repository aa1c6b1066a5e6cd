#include "dash/host/file/subtitle_supply.h"

#include <fmt/core.h>

#include "dash/pack/subtitle_track.h"
#include "dash/pack/webvtt_muxer.h"

namespace tutti::dash::host {
namespace {

using std::chrono::milliseconds;

/// Cues lie scattered among the pictures, so a longer segment would mean much more to read.
constexpr Duration text_segment_length = 10s;
/// A cue that began longer before a segment is not found.
constexpr Duration longest_cue = 30s;
/// Dialogue takes about half of this, with its boxes.
constexpr std::int64_t text_bandwidth = 1000;

}  // namespace

void SubtitleSupply::check(const AVStream& stream) {
    const pack::SubtitleTrack trial(stream, 0s);
}

SubtitleSupply::SubtitleSupply(Source& source, const Outline& outline, const AVStream& stream,
                               pack::Labels labels)
    : source_(source), stream_(stream.index), track_{Kind::text, std::move(labels)} {
    pack::Rendition rendition{.id = fmt::format("text-{}", stream_),
                              .codecs = "wvtt",
                              .timescale = pack::webvtt_timescale,
                              .bandwidth = text_bandwidth};
    for (const Duration border : even_borders(text_segment_length, outline.length))
        rendition.borders.push_back(ceil<milliseconds>(border).count());
    track_.renditions = {std::move(rendition)};
}

Bytes SubtitleSupply::segment(const std::string& /*id*/, std::size_t index, std::stop_token stop) {
    const std::vector<Ticks>& borders = track_.renditions.front().borders;
    const milliseconds start{borders[index]};
    const milliseconds end{borders[index + 1]};
    auto subtitles = source_.inspect(
        stream_, [](const AVStream& stream) { return pack::SubtitleTrack(stream, 0s); });
    for (const Packet& packet :
         source_.packets(stream_, {start - longest_cue, end}, std::move(stop)))
        subtitles.add(*packet);
    return pack::webvtt_segment(subtitles.cues(), start, end,
                                static_cast<std::uint32_t>(index + 1));
}

}  // namespace tutti::dash::host
