#include "dash/pack/subtitle_track.h"

#include <algorithm>

extern "C" {
#include <libavformat/avformat.h>
}

#include "base/encoding.h"
#include "base/error.h"
#include "dash/pack/stream_decoder.h"
#include "dash/pack/webvtt_muxer.h"

namespace tutti::dash::pack {
namespace {

using std::chrono::milliseconds;

/// Text is so small that segments as short as the picture's would be nearly all overhead.
constexpr milliseconds text_segment_length = 30s;
/// For a cue that states no end, if no other comes to replace it.
constexpr Duration longest_open_cue = 10s;

}  // namespace

SubtitleTrack::SubtitleTrack(const AVStream& stream, Duration origin) : origin_(origin) {
    const AVCodecDescriptor* codec = avcodec_descriptor_get(stream.codecpar->codec_id);
    if (codec != nullptr && (codec->props & AV_CODEC_PROP_TEXT_SUB) == 0)
        throw Error("it holds pictures ({}), not text", codec->name);
    decoder_ = open_decoder(stream);
}

bool SubtitleTrack::add(AVPacket& packet) {
    AVSubtitle subtitle{};
    int is_complete = 0;
    if (packet.pts == AV_NOPTS_VALUE ||
        avcodec_decode_subtitle2(decoder_.get(), &subtitle, &is_complete, &packet) < 0)
        return false;
    const Handle<AVSubtitle, avsubtitle_free> owner(&subtitle);

    const Duration start = Duration{packet.pts} - origin_;
    for (Cue& cue : std::span(cues_).last(std::exchange(open_cues_, 0)))
        cue.end = std::min(cue.end, start);
    const Braces braces = decoder_->codec_id == AV_CODEC_ID_ASS ? Braces::comment : Braces::text;
    const bool is_open = packet.duration <= 0;
    for (const AVSubtitleRect* part : std::span(subtitle.rects, subtitle.num_rects)) {
        if (part->ass == nullptr) continue;
        Cue cue = cue_from_ass(to_utf8(part->ass), braces);
        if (cue.text.empty()) continue;
        cue.start = start;
        cue.end = start + (is_open ? longest_open_cue : Duration{packet.duration});
        cues_.push_back(std::move(cue));
        if (is_open) ++open_cues_;
    }
    return true;
}

Track SubtitleTrack::finish(Destination& destination, int number, Duration end) const {
    Rendition rendition{.id = fmt::format("text-{}", number),
                        .codecs = "wvtt",
                        .timescale = webvtt_timescale,
                        .borders = {0}};
    destination.write(initialization_name(rendition.id), webvtt_initialization());
    for (milliseconds from{}; from < end; from += text_segment_length) {
        const milliseconds until = std::min(from + text_segment_length, ceil<milliseconds>(end));
        const auto segment = static_cast<std::uint32_t>(rendition.borders.size());
        const Bytes bytes = webvtt_segment(cues_, from, until, segment);
        destination.write(segment_name(rendition.id, std::to_string(segment)), bytes);
        rendition.sizes.push_back(bytes.size());
        rendition.borders.push_back(until.count());
    }
    return {.kind = Kind::text, .renditions = {std::move(rendition)}};
}

}  // namespace tutti::dash::pack
