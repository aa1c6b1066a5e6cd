#pragma once

#include <mutex>

#include "dash/stream.h"
#include "player/subtitles/subtitle_file.h"

namespace tutti::player {

/// The subtitles on show: the user's file, or the stream's track. They never hold playback up.
class SubtitleTrack {
public:
    SubtitleTrack(dash::Stream& stream, std::optional<SubtitleFile> file);

    /// Has the stream's segments around `position` downloaded, and reads them. For one thread.
    void update(MediaTime position);

    /// For any thread. An ASS script's cues are its words only.
    std::vector<Cue> at(MediaTime position) const;
    bool has_file() const { return file_.has_value(); }
    bool shows_file() const { return shows_file_; }
    void show_file(bool shown) { shows_file_ = shown && has_file(); }
    /// Empty unless an ASS file is on show.
    std::string_view script() const { return shows_file_ ? file_->script : std::string_view(); }

private:
    struct Parsed {
        dash::SegmentPtr segment;
        std::shared_ptr<const std::vector<Cue>> cues;
    };

    Parsed parse(const dash::SegmentPtr& segment);

    dash::Stream& stream_;
    const std::optional<SubtitleFile> file_;
    std::atomic<bool> shows_file_;
    bool has_complained_ = false;

    mutable std::mutex mutex_;
    std::vector<Parsed>
        parsed_;  // written under mutex_, by the one thread that may read it without
};

}  // namespace tutti::player
