#include "player/subtitles/webvtt.h"

#include <algorithm>

#include "base/encoding.h"
#include "base/text.h"
#include "dash/media/boxes.h"
#include "player/subtitles/cue_text.h"

namespace tutti::player {
namespace {

/// [HH:]MM:SS.mmm, with a comma or a point.
std::optional<MediaTime> parse_timestamp(std::string_view text) {
    std::string digits(trimmed(text));
    std::ranges::replace(digits, ',', '.');
    const auto fields = split(digits, ':');
    if (fields.size() < 2 || fields.size() > 3) return std::nullopt;
    Duration minutes{};
    for (const std::string_view field : std::span(fields).first(fields.size() - 1)) {
        const auto count = parse_number<std::uint32_t>(field);
        if (!count || *count > 1'000'000) return std::nullopt;
        minutes = 60 * minutes + *count * 1min;
    }
    const double seconds = parse_number<double>(fields.back()).value_or(-1);
    if (std::isnan(seconds) || seconds < 0 || seconds > 100) return std::nullopt;
    return MediaTime{minutes + from_seconds(seconds)};
}

void apply_settings(std::string_view settings, Cue& cue) {
    for (const std::string_view setting : split(settings, ' ')) {
        if (setting == "align:left" || setting == "align:start") cue.side = Cue::Side::left;
        if (setting == "align:right" || setting == "align:end") cue.side = Cue::Side::right;
        if (!setting.starts_with("line:")) continue;
        // A percentage, or a count of lines that is negative from the bottom.
        const double line =
            parse_number<double>(setting.substr(5, setting.find_first_of("%,") - 5)).value_or(-1);
        cue.at_top = line >= 0 && line < (setting.find('%') != std::string_view::npos ? 50 : 8);
    }
}

/// A cue with no text yet, if the line is "start --> end settings".
std::optional<Cue> parse_timing(std::string_view line) {
    const auto arrow = line.find("-->");
    if (arrow == std::string_view::npos) return std::nullopt;
    const std::string_view rest = trimmed(line.substr(arrow + 3));
    const auto space = std::min(rest.find_first_of(" \t"), rest.size());
    const auto start = parse_timestamp(line.substr(0, arrow));
    const auto end = parse_timestamp(rest.substr(0, space));
    if (!start || !end) return std::nullopt;
    Cue cue{*start, *end};
    apply_settings(rest.substr(space), cue);
    return cue;
}

std::vector<std::string> lines_of(std::string_view text) {
    std::vector<std::string> lines(1);
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '\n' || (text[i] == '\r' && !text.substr(i + 1).starts_with('\n') &&
                                !text.substr(i + 1).starts_with("\r\n"))) {
            lines.emplace_back();
        } else if (text[i] != '\r') {
            lines.back() += text[i];
        }
    }
    return lines;
}

std::vector<Cue> parse_blocks(std::string_view text, auto set_text) {
    const auto lines = lines_of(text);
    // The blank line between cues is sometimes missing, or there is one after every line.
    const auto begins_cue = [&lines](std::size_t at) {
        return parse_timing(lines[at]) || (at + 1 < lines.size() && parse_number<int>(lines[at]) &&
                                           parse_timing(lines[at + 1]));
    };
    std::vector<Cue> cues;
    for (std::size_t at = 0; at < lines.size();) {
        auto cue = parse_timing(lines[at++]);
        if (!cue) continue;
        std::string payload;
        for (; at < lines.size() && !trimmed(lines[at]).empty() && !begins_cue(at); ++at) {
            payload.append(payload.empty() ? "" : "\n").append(trimmed(lines[at]));
        }
        set_text(payload, *cue);
        if (!cue->spans.empty()) cues.push_back(std::move(*cue));
    }
    return cues;
}

}  // namespace

std::vector<Cue> parse_webvtt(std::string_view text) {
    return parse_blocks(
        text, [](std::string_view payload, Cue& cue) { cue.spans = parse_webvtt_text(payload); });
}

std::vector<Cue> parse_subrip(std::string_view text) {
    return parse_blocks(text, [](std::string_view payload, Cue& cue) {
        // This piece of ASS places the whole cue.
        if (payload.starts_with("{\\an") && payload.size() >= 6 && payload[4] >= '1' &&
            payload[4] <= '9' && payload[5] == '}') {
            cue.at_top = payload[4] >= '7';
            cue.side = static_cast<Cue::Side>((payload[4] - '1') % 3);
            payload.remove_prefix(6);
        }
        cue.spans = parse_subrip_text(payload);
    });
}

std::vector<Cue> parse_webvtt_sample(ByteView sample, MediaTime start, MediaTime end) {
    std::vector<Cue> cues;
    for (const dash::Box& box : dash::whole_boxes(sample)) {
        if (box.type != "vttc") continue;
        Cue& cue = cues.emplace_back(Cue{start, end});
        for (const auto& [type, content] : dash::whole_boxes(box.content)) {
            if (type == "payl") cue.spans = parse_webvtt_text(trimmed(to_utf8(as_text(content))));
            if (type == "sttg") apply_settings(as_text(content), cue);
        }
    }
    return cues;
}

}  // namespace tutti::player
