#pragma once

#include "dash/media/ffmpeg.h"

namespace tutti::player {

/// A decoded picture in 8-bit YUV 4:2:0.
struct Picture {
    MediaTime time;
    dash::Frame frame;
};

}  // namespace tutti::player
