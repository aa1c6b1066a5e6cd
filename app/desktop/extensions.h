#pragma once

#include <array>
#include <string_view>

namespace tutti::app {

/// Of the films and manifests that a chooser shows. Playing goes by the content, not by these.
inline constexpr auto film_extensions = std::to_array<std::string_view>(
    {".mpd", ".mkv", ".mp4", ".m4v", ".mov", ".webm", ".avi", ".ts", ".m2ts", ".mts", ".mpg",
     ".mpeg", ".vob", ".ogv", ".wmv", ".flv", ".3gp"});

}  // namespace tutti::app
