#pragma once

#include <string_view>

#include "base/error.h"
#include "dash/media/ffmpeg.h"

namespace tutti::dash::pack {

/// Turns an FFmpeg error code into the Error "cannot `action`: cause".
inline void check(int result, std::string_view action) {
    if (result < 0) throw Error("cannot {}: {}", action, ffmpeg_message(result));
}

}  // namespace tutti::dash::pack
