#pragma once

#include <string>

namespace tutti::dash::host::live {

/// What the user's word for a source stands for.
struct SourceName {
    /// One of FFmpeg's devices or demuxers. If empty, the content tells.
    std::string format;
    /// Whatever the device takes, or else a path, or `-` for standard input.
    std::string address;
    /// As messages name it.
    std::string label;
};

/// `display` is the one that `screen` means, if there is any. Throws Error.
SourceName parse_source_name(std::string text, const std::string& display);

}  // namespace tutti::dash::host::live
