#pragma once

#include <string>

#include "base/temporary_folder.h"
#include "dash/media/ffmpeg.h"

namespace tutti::test {

struct FilmRecipe {
    int seconds = 4;
    /// Each has twice the height of the one before, from 36. None makes a film of sound alone.
    int rungs = 1;
    /// An aevalsrc expression. Empty makes a silent film.
    std::string sound = "0.5*sin(2*PI*440*t)";
    std::string codecs = "-c:v libx264 -preset veryfast -sc_threshold 0 -c:a aac";
    std::string muxer;
};

/// A presentation from ffmpeg's DASH muxer: 25 pictures a second, in segments of one second. Each
/// picture is a flat grey that tells its number.
class Film {
public:
    explicit Film(const FilmRecipe& recipe = {});

    const std::filesystem::path& folder() const { return folder_.path(); }
    std::string manifest() const { return folder() / "film.mpd"; }
    /// Streams count from 0, the rungs first, and segments from 1.
    std::filesystem::path segment(int stream, int number) const;

    static constexpr int numbers = 50;
    /// The picture's number, modulo `numbers`.
    static int number_of(const AVFrame& picture);

private:
    TemporaryFolder folder_;
};

/// Runs ffmpeg with arguments that are separated by spaces, and then `output`. Within an argument,
/// ~ stands for a space.
void run_ffmpeg(const std::string& arguments, const std::string& output);

}  // namespace tutti::test
