#pragma once

#include <optional>
#include <string>

#include "dash/stream.h"
#include "player/window/window.h"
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
    Duration start{};
    bool paused = false;
    sync::CoarseStrategy coarse = sync::CoarseStrategy::average;
    dash::StreamOptions stream;

    Output output = Output::desktop;
    Duration audio_delay{};
    player::WindowOptions window;
    bool osd = true;
};

}  // namespace tutti::app
