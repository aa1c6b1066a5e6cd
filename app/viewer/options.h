#pragma once

#include <optional>
#include <string>

#include "amp/method.h"
#include "app/viewer/tracks.h"
#include "dash/stream.h"
#include "player/window/window.h"
#include "sync/address.h"
#include "sync/agreement/coarse.h"

namespace tutti::app {

enum class Output {
    desktop,   // a window and the speakers
    headless,  // neither, in real time
    untimed,   // neither, as fast as the film decodes
};

struct ViewerOptions {
    std::string source;
    std::optional<std::string> session;
    std::string server;
    std::string name;
    bool join_only = false;
    std::optional<sync::Address> stun;
    bool map_port = false;
    /// A new room waits for a viewer who keeps stalling.
    bool waits = false;
    /// From the film's start, or from the oldest part of a live stream.
    std::optional<Duration> start;
    bool paused = false;
    sync::CoarseStrategy coarse = sync::CoarseStrategy::average;
    amp::Method method = amp::Method::dynamic;
    amp::Limits limits;
    dash::StreamOptions stream;
    TrackRequest tracks;  // already part of the stream's preferences
    std::string subtitle_file;

    Output output = Output::desktop;
    Duration audio_delay{};
    player::WindowOptions window;
    bool osd = true;
};

}  // namespace tutti::app
