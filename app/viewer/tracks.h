#pragma once

#include <mutex>

#include "player/player.h"
#include "player/subtitles/subtitle_track.h"

namespace tutti::app {

/// What a viewer asks for by name, on the command line or through --ipc. Absent means unchanged.
struct TrackRequest {
    std::optional<std::string> alang;  // languages, separated by commas
    std::optional<std::string> arole;
    std::optional<std::string> slang;  // or "off"
    std::optional<std::string> srole;
    std::optional<std::string> viewpoint;
};

dash::Preferences with_request(dash::Preferences preferences, const TrackRequest& request);

/// A line for each part of the request that the period cannot meet, with what it has instead.
std::vector<std::string> unmet(const TrackRequest& request, const dash::Period& period);

struct TrackNames {
    std::string alang;
    std::string slang;  // "file" for --sub-file
    std::string viewpoint;
};

/// An entry of a menu.
struct TrackChoice {
    std::string id;
    std::string label;  // for people
    bool chosen = false;
};

/// Changes a viewer's tracks while it plays. All methods are thread-safe.
class Tracks {
public:
    Tracks(dash::Stream& stream, player::Player& player, player::SubtitleTrack& subtitles)
        : stream_(stream), player_(player), subtitles_(subtitles) {}

    /// Throws Error, and changes nothing, if the stream has no such track here.
    void request(const TrackRequest& request);
    /// Goes to the next track of a kind, and says which that is.
    std::string cycle(dash::Kind kind);
    TrackNames names() const;

    /// The angles, sounds or subtitles at the playhead. Subtitles begin with "off" and, if the user
    /// gave one, "file".
    std::vector<TrackChoice> menu(dash::Kind kind) const;
    /// Throws Error, and changes nothing, if the menu has no such entry.
    void choose(dash::Kind kind, const std::string& id);

    /// "auto", and then the picture's rungs or layers from the best down, if there are several.
    std::vector<TrackChoice> qualities() const;
    /// Throws Error, and changes nothing, if the menu has no such entry.
    void choose_quality(const std::string& id);

private:
    const dash::Period& current_period(const dash::Manifest& manifest) const;
    dash::abr::Ladder current_ladder() const;
    void adopt(dash::Preferences preferences);

    dash::Stream& stream_;
    player::Player& player_;
    player::SubtitleTrack& subtitles_;
    std::mutex mutex_;  // makes each change whole
};

}  // namespace tutti::app
