#pragma once

#include <filesystem>
#include <optional>
#include <stop_token>

#include "dash/pack/picture_converter.h"

namespace tutti::dash::pack {

class Input;

/// What must be known of a file before any of it is encoded.
struct Survey {
    struct Video {
        int stream = 0;
        PictureFormat format;
        Orientation orientation;
    };

    /// None for sound alone, with or without cover art.
    std::optional<Video> video;
    /// The file's own time at which the film begins.
    Duration origin{};
};

/// Reads up to the first picture, as headers omit or misstate much. Throws Error, or Cancelled.
Survey survey(const std::filesystem::path& file, std::stop_token stop);
/// The same, of an input that has not been read yet.
Survey survey(Input& input, std::stop_token stop);

}  // namespace tutti::dash::pack
