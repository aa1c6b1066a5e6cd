#include "dash/host/file/outline.h"

#include <algorithm>

#include "dash/host/file/key_frames.h"
#include "dash/pack/segment_writer.h"

namespace tutti::dash::host {
namespace {

using pack::segment_length;

/// A file up to this size is read whole in a blink, which gives exact figures.
constexpr std::int64_t small_file = 16 << 20;
/// A player looks no farther back for a key frame.
constexpr Duration widest_spacing = 20s;
/// A player believes that pictures are no farther from where the manifest puts them.
constexpr Duration longest_even_segment = 10s;
/// A picture that begins later than this leaves a gap in the manifest.
constexpr Duration late_start = 1s;
constexpr Duration sound_sample = 8s;

bool is_sound(Source& source, int stream) {
    const auto streams = source.input().streams();
    return stream < std::ssize(streams) &&
           streams[static_cast<std::size_t>(stream)]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
}

/// None if the key frames are best left unknown, as it would take long to find them all.
std::optional<KeyFrames> key_frames_of(Source& source, std::stop_token stop) {
    const AVFormatContext& format = source.input().format();
    const bool has_length =
        format.duration > 0 && format.duration_estimation_method != AVFMT_DURATION_FROM_BITRATE;
    if (has_length && avio_size(format.pb) > small_file) {
        const bool seeks_by_bisection = (format.iformat->flags & AVFMT_TS_DISCONT) != 0;
        if (seeks_by_bisection && source.video()) check_clock(source);
        if (seeks_by_bisection || !source.video()) return std::nullopt;
        if (auto keys = indexed_key_frames(source)) return keys;
    }
    return scanned_key_frames(source, std::move(stop));
}

/// Muxers disagree on what the length in a header counts from, so the last packets decide.
void measure_length(Source& source, Duration near_end, Outline& outline, std::stop_token stop) {
    const auto look = [&](const Packet& packet) {
        const Duration end =
            time_of(*packet) + Duration{std::max<std::int64_t>(1, packet->duration)};
        const bool is_lead = packet->stream_index == source.lead();
        if (is_lead) outline.picture_end = std::max(outline.picture_end, end);
        if (is_lead || is_sound(source, packet->stream_index))
            outline.length = std::max(outline.length, end);
        return true;
    };
    source.visit(near_end, look, std::move(stop));
    if (outline.picture_end <= 0s)
        source.fail("it has no timestamps to seek by; \"tutti pack\" converts it");
}

Duration stated_end(Source& source) {
    const AVFormatContext& format = source.input().format();
    const std::int64_t start = format.start_time != AV_NOPTS_VALUE ? format.start_time : 0;
    return (start + std::max<std::int64_t>(0, format.duration)) * 1us - source.origin();
}

/// Matroska states no rates, and a broadcast only that of its first frames.
std::map<int, std::int64_t> sound_rates(Source& source, Duration length, std::stop_token stop) {
    const Duration sampled = std::min(length, sound_sample);
    const Duration start = (length - sampled) / 2;
    std::map<int, double> bits;
    const auto look = [&](const Packet& packet) {
        const Duration offset = time_of(*packet) - start;
        if (offset >= 0s && offset < sampled) bits[packet->stream_index] += 8.0 * packet->size;
        return offset < sampled + 1s;
    };
    source.visit(start, look, std::move(stop));

    std::map<int, std::int64_t> rates;
    for (const AVStream* stream : source.input().streams()) {
        if (!is_sound(source, stream->index)) continue;
        rates[stream->index] = std::max<std::int64_t>(
            stream->codecpar->bit_rate, std::llround(bits[stream->index] / to_seconds(sampled)));
    }
    return rates;
}

/// The picture's part of a stretch of the file.
std::size_t without_sound(double bytes, Duration length, const Outline& outline) {
    constexpr double least_share = 0.1;  // where the sound's rate was overestimated
    double sound = 0;
    for (const auto& [stream, rate] : outline.sound_rates)
        sound += static_cast<double>(rate) / 8 * to_seconds(length);
    return static_cast<std::size_t>(std::max({0.0, bytes - sound, least_share * bytes}));
}

void cut_at_key_frames(const KeyFrames& keys, Outline& outline) {
    if (keys.list.empty()) return;
    // An MP4 that was trimmed begins before the film does.
    const Duration first = keys.list.front().time;
    std::vector<KeyFrame> cuts{{first > late_start ? first : std::min<Duration>(first, 0s),
                                before_all, keys.list.front().bytes_before}};
    for (const KeyFrame& key : keys.list) {
        const Duration last = std::max<Duration>(cuts.back().time, 0s);
        if (key.time >= last + segment_length && key.earliest > last &&
            key.time <= outline.length - segment_length / 2)
            cuts.push_back(key);
    }
    cuts.push_back({outline.length, after_all, keys.bytes});

    for (const KeyFrame& cut : cuts) outline.borders.push_back({cut.time, cut.earliest});
    for (std::size_t next = 1; next < cuts.size(); ++next) {
        const auto bytes =
            static_cast<double>(cuts[next].bytes_before - cuts[next - 1].bytes_before);
        const Duration length = cuts[next].time - cuts[next - 1].time;
        outline.sizes.push_back(
            without_sound(bytes, keys.counts_all_streams ? length : 0s, outline));
    }
}

/// Segments are made long enough that each is likely to hold a key frame.
void cut_evenly(Source& source, Outline& outline, std::stop_token stop) {
    const Spacing spacing =
        sampled_spacing(source, outline.picture_end, widest_spacing, std::move(stop));
    if (spacing.longest > widest_spacing) return;
    const Duration step =
        std::clamp<Duration>(std::chrono::ceil<std::chrono::seconds>(spacing.longest),
                             segment_length, longest_even_segment);
    for (const Duration time : even_borders(step, outline.picture_end))
        outline.borders.push_back({time, time});
    outline.borders.front().earliest = before_all;
    outline.borders.back().earliest = after_all;

    const double share = to_seconds(step) / to_seconds(outline.length);
    const std::size_t mean = without_sound(
        share * static_cast<double>(avio_size(source.input().format().pb)), step, outline);
    const auto busiest = static_cast<std::size_t>(spacing.bit_rate / 8 * to_seconds(step));
    outline.sizes.assign(outline.borders.size() - 1, std::max(mean, busiest));
}

}  // namespace

Outline outline_of(Source& source, std::stop_token stop) {
    const std::optional<KeyFrames> keys = key_frames_of(source, stop);
    Outline outline;
    measure_length(source,
                   keys && !keys->list.empty() ? keys->list.back().earliest : stated_end(source),
                   outline, stop);
    outline.sound_rates = sound_rates(source, outline.length, stop);
    if (keys) {
        cut_at_key_frames(*keys, outline);
    } else if (source.video()) {
        cut_evenly(source, outline, stop);
    }
    return outline;
}

std::vector<Duration> even_borders(Duration step, Duration end) {
    std::vector<Duration> borders{0s};
    while (borders.back() + step + step / 2 <= end) borders.push_back(borders.back() + step);
    borders.push_back(end);
    return borders;
}

Span open_span(std::span<const Duration> borders, std::size_t index) {
    return {index == 0 ? before_all : borders[index],
            index + 2 == borders.size() ? after_all : borders[index + 1]};
}

}  // namespace tutti::dash::host
