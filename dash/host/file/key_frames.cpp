#include "dash/host/file/key_frames.h"

#include <algorithm>

#include <fmt/core.h>

#include "base/text.h"

namespace tutti::dash::host {
namespace {

/// Some demuxers index only what they have read, and a whole index reaches about as far as this.
constexpr double covered_share = 0.9;
/// A broadcast that sets its clock back by more than this is two recordings joined.
constexpr Duration least_jump = 1s;
constexpr int clock_checks = 16;
constexpr int sampled_places = 5;
constexpr Duration least_sample = 6s;

void check_order(const Source& source, Duration before, Duration after) {
    if (after >= before - least_jump) return;
    source.fail(fmt::format("its clock jumps back after {}; \"tutti pack\" joins the parts",
                            clock_text(before)));
}

Spacing sample(Source& source, Duration place, Duration limit, std::stop_token stop) {
    Spacing spacing;
    Duration last_key = place;
    Duration reached = place;
    int keys = 0;
    double bits = 0;
    const auto look = [&](const Packet& packet) {
        const Duration time = time_of(*packet);
        if (packet->stream_index != source.lead() || time < place) return time < place + 3 * limit;
        bits += 8.0 * packet->size;
        reached = std::max(reached, time);
        spacing.longest = std::max(spacing.longest, time - last_key);
        if (is_key(*packet)) {
            last_key = time;
            ++keys;
        }
        return spacing.longest <= limit && (keys < 2 || time < place + least_sample);
    };
    source.visit(place, look, std::move(stop));
    spacing.bit_rate = bits / to_seconds(std::max(least_sample, reached - place));
    return spacing;
}

}  // namespace

std::optional<KeyFrames> indexed_key_frames(Source& source) {
    pack::Input& input = source.input();
    const std::string_view format = input.format().iformat->name;
    const bool is_matroska = format.starts_with("matroska");
    if (!is_matroska && !format.starts_with("mov") && format != "avi") return std::nullopt;
    if (is_matroska) input.seek(source.lead(), source.origin());  // which loads its cues
    input.check_index();

    AVStream* stream = input.streams()[static_cast<std::size_t>(source.lead())];
    const int count = avformat_index_get_entries_count(stream);
    const auto entry = [&](int at) {
        return *avformat_index_get_entry(stream, std::min(at, count - 1));
    };
    const auto time_at = [&](int at) {
        return Duration{av_rescale_q(entry(at).timestamp, stream->time_base, film_time_base)} -
               source.origin();
    };
    const std::int64_t file_size = avio_size(input.format().pb);
    if (count == 0 ||
        static_cast<double>(entry(count - 1).pos) < covered_share * static_cast<double>(file_size))
        return std::nullopt;

    // Matroska lists key frames by when they are shown. The others list all pictures by when they
    // are decoded, and a key frame is shown once the decoder's delay has passed.
    const int delay = is_matroska ? 0 : stream->codecpar->video_delay;
    KeyFrames keys{.counts_all_streams = is_matroska};
    for (int at = 0; at < count; ++at) {
        if ((entry(at).flags & AVINDEX_KEYFRAME) != 0)
            keys.list.push_back(
                {time_at(at + delay), time_at(at), is_matroska ? entry(at).pos : keys.bytes});
        keys.bytes += entry(at).size;
    }
    if (is_matroska) keys.bytes = file_size;
    return keys.list.empty() ? std::nullopt : std::optional(std::move(keys));
}

KeyFrames scanned_key_frames(Source& source, std::stop_token stop) {
    KeyFrames keys;
    const auto look = [&](const Packet& packet) {
        if (packet->stream_index != source.lead() || !source.video()) return true;
        if (const Duration time = time_of(*packet); is_key(*packet)) {
            if (!keys.list.empty()) check_order(source, keys.list.back().time, time);
            keys.list.push_back({time, time, keys.bytes});
        }
        keys.bytes += packet->size;
        return true;
    };
    source.scan(look, std::move(stop));
    return keys;
}

void check_clock(Source& source) {
    pack::Input& input = source.input();
    Duration reached{};
    for (int place = 1; place < clock_checks && input.seek_share(1.0 * place / clock_checks);
         ++place) {
        Packet packet = input.next();
        while (packet && (packet->stream_index != source.lead() || packet->pts == AV_NOPTS_VALUE))
            packet = input.next();
        if (!packet) return;
        const Duration time = time_of(*packet) - source.origin();
        check_order(source, reached, time);
        reached = time;
    }
}

Spacing sampled_spacing(Source& source, Duration length, Duration limit, std::stop_token stop) {
    Spacing all;
    for (int place = 1; place <= sampled_places; ++place) {
        const Spacing here = sample(source, length / (sampled_places + 1) * place, limit, stop);
        all = {std::max(all.longest, here.longest), std::max(all.bit_rate, here.bit_rate)};
    }
    return all;
}

}  // namespace tutti::dash::host
