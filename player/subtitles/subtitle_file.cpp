#include "player/subtitles/subtitle_file.h"

#include <algorithm>

#include "base/encoding.h"
#include "base/text.h"
#include "dash/media/boxes.h"
#include "dash/net/local_file.h"
#include "player/subtitles/ass.h"
#include "player/subtitles/ttml.h"
#include "player/subtitles/webvtt.h"

namespace tutti::player {
namespace {

constexpr std::size_t largest_file = std::size_t{64} << 20;  // ASS may embed fonts

std::vector<Cue> parse_document(std::string_view bytes) {
    const std::string text = to_utf8(bytes);
    if (trimmed(text).starts_with('<')) return parse_ttml(bytes);
    return trimmed(text).starts_with("WEBVTT") ? parse_webvtt(text) : parse_subrip(text);
}

/// FFmpeg gives the samples of fragmented WebVTT no duration, so the next one tells.
MediaTime end_of(const AVPacket& packet, const AVPacket* next) {
    if (packet.pts == AV_NOPTS_VALUE) return forever;
    if (packet.duration > 0) return dash::film_time(packet.pts + packet.duration);
    return next != nullptr && next->pts > packet.pts ? dash::film_time(next->pts) : forever;
}

std::vector<Cue> cues_of(const AVPacket& packet, MediaTime end, const dash::Segment& segment) {
    const ByteView bytes = dash::bytes_of(packet);
    const bool is_sample = packet.pts != AV_NOPTS_VALUE;
    const MediaTime start = is_sample ? dash::film_time(packet.pts) : MediaTime::min();
    if (const auto box = dash::read_box_header(bytes); box && box->type.starts_with("vtt")) {
        return parse_webvtt_sample(bytes, start, end != forever ? end : segment.end);
    }
    std::vector<Cue> cues = parse_document(as_text(bytes));
    const auto moved = [&](MediaTime time) {
        return time == forever ? time : time + segment.media_offset;
    };
    // Smooth Streaming counted a document's times from its sample, and its converters still do.
    const bool is_relative = is_sample && std::ranges::all_of(cues, [&](const Cue& cue) {
                                 return moved(cue.end) <= start &&
                                        cue.start.time_since_epoch() < Duration{packet.duration};
                             });
    for (Cue& cue : cues) {
        cue.start =
            std::max(start, is_relative ? start + cue.start.time_since_epoch() : moved(cue.start));
        cue.end = std::min(end, is_relative ? start + cue.end.time_since_epoch() : moved(cue.end));
    }
    return cues;
}

}  // namespace

SubtitleFile read_subtitle_file(const std::string& path) {
    const Bytes bytes = dash::read_local_file({{dash::url_of_path(path)}, largest_file}).body;
    SubtitleFile file;
    try {
        std::string text = to_utf8(as_text(bytes));
        if (lowercase(text.substr(0, 4096)).find("[script info]") != std::string::npos) {
            file = {words_of_script(text), std::move(text)};
        } else {
            file.cues = parse_document(as_text(bytes));
        }
    } catch (const Error& error) {
        throw Error("cannot read the subtitles in {}: {}", path, error.what());
    }
    if (file.cues.empty())
        throw Error("{} holds no subtitles; --sub-file takes SRT, WebVTT, TTML and ASS", path);
    return file;
}

std::vector<Cue> cues_of(const dash::Segment& segment) {
    std::vector<Cue> cues;
    const auto& packets = segment.samples.packets;
    for (std::size_t i = 0; i < packets.size(); ++i) {
        const AVPacket* next = i + 1 < packets.size() ? packets[i + 1].get() : nullptr;
        std::ranges::move(cues_of(*packets[i], end_of(*packets[i], next), segment),
                          std::back_inserter(cues));
    }
    return cues;
}

}  // namespace tutti::player
