#pragma once

#include "dash/media/ffmpeg.h"

namespace tutti::player {

/// A decoded picture, upright and as presentable() leaves it.
struct Picture {
    MediaTime time;
    dash::Frame frame;
};

}  // namespace tutti::player
