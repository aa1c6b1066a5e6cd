#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "app/viewer/snapshot.h"
#include "app/viewer/tracks.h"
#include "sync/room.h"

// The JSON that scripts rely on; docs/scripting.md describes it. Each result is one line.

namespace tutti::app {

std::string stats_json(const Snapshot& snapshot);
std::string summary_json(const Snapshot& snapshot);

struct RemoteControl {
    std::function<void(const sync::Command&)> steer;
    std::function<Snapshot()> snapshot;
    std::function<void(const TrackRequest&)> request_tracks;
    std::function<TrackNames()> track_names;
    std::function<std::vector<player::Cue>(MediaTime)> subtitles;
    std::function<void(const std::string&)> say;
    std::function<sync::Room::Details()> room;
};

/// Carries out one --ipc command. A bad one gets a reply that says what is wrong.
std::string answer_command(std::string_view line, const RemoteControl& control);

}  // namespace tutti::app
