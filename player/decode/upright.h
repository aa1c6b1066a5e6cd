#pragma once

#include "dash/media/ffmpeg.h"

namespace tutti::player {

/// A picture in 8-bit YUV 4:2:0, turned and mirrored as its display matrix says, if it has one.
dash::Frame upright(dash::Frame picture);

}  // namespace tutti::player
