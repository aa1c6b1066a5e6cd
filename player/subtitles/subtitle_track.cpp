#include "player/subtitles/subtitle_track.h"

#include <algorithm>

namespace tutti::player {

SubtitleTrack::SubtitleTrack(dash::Stream& stream, std::optional<SubtitleFile> file)
    : stream_(stream), file_(std::move(file)), shows_file_(has_file()) {}

void SubtitleTrack::update(MediaTime position) {
    constexpr Duration ahead = 1s;
    stream_.want(dash::Kind::text, position);
    std::vector<Parsed> next;
    // A cue may outlast the segment that it began in, and not be repeated in the next.
    const auto current = stream_.peek(dash::Kind::text, position, position + ahead);
    for (const Parsed& known : parsed_) {
        const bool is_past = known.segment->end <= position && known.segment->period_end > position;
        const bool lasts = std::ranges::any_of(*known.cues, [position](const Cue& cue) {
            return cue.end > position && cue.end != forever;
        });
        if (is_past && lasts && !current.empty()) next.push_back(known);
    }
    for (const dash::SegmentPtr& segment : current) {
        const auto known = std::ranges::find(parsed_, segment, &Parsed::segment);
        next.push_back(known != parsed_.end() ? *known : parse(segment));
    }
    const std::scoped_lock lock(mutex_);
    parsed_ = std::move(next);
}

SubtitleTrack::Parsed SubtitleTrack::parse(const dash::SegmentPtr& segment) {
    std::vector<Cue> cues;
    try {
        cues = cues_of(*segment);
    } catch (const Error& error) {
        if (!std::exchange(has_complained_, true))
            stream_.notify(
                fmt::format("some subtitles are damaged and left out: {}", error.what()));
    }
    return {segment, std::make_shared<const std::vector<Cue>>(std::move(cues))};
}

std::vector<Cue> SubtitleTrack::at(MediaTime position) const {
    // More would not fit on the screen.
    constexpr std::size_t most_cues = 16;
    std::vector<Cue> shown;
    const auto collect = [&](const std::vector<Cue>& cues, MediaTime time) {
        for (const Cue& cue : cues) {
            if (cue.start > time || time >= cue.end || shown.size() == most_cues) continue;
            if (std::ranges::count(shown, cue.spans, &Cue::spans) == 0) shown.push_back(cue);
        }
    };
    if (shows_file_) {
        collect(file_->cues, position);
        return shown;
    }
    const std::scoped_lock lock(mutex_);
    for (const auto& [segment, cues] : parsed_) {
        if (segment->start <= position && position < segment->period_end) collect(*cues, position);
    }
    return shown;
}

}  // namespace tutti::player
