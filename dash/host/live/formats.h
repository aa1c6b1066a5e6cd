#pragma once

#include <string>

struct AVInputFormat;

namespace tutti::dash::host::live {

/// FFmpeg's demuxer or device of this name. libavdevice brings over a hundred more libraries, so it
/// is loaded only for a name that is no demuxer's. Throws Error.
const AVInputFormat& find_format(const std::string& name);

}  // namespace tutti::dash::host::live
