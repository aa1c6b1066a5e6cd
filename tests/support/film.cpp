#include "tests/support/film.h"

#include "base/error.h"
#include "base/text.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace tutti::test {

void run_ffmpeg(const std::string& arguments, const std::string& output) {
    Words command{"ffmpeg", "-v", "error", "-y"};
    for (const std::string_view word : split(arguments, ' ')) {
        if (!word.empty()) command.push_back(replaced(std::string(word), "~", " "));
    }
    command.push_back(output);
    Process ffmpeg(command);
    if (ffmpeg.wait() != 0) throw Error("ffmpeg failed: {}", ffmpeg.err());
}

Film::Film(const FilmRecipe& recipe) {
    std::string inputs;
    std::string outputs;
    if (recipe.rungs > 0)
        inputs +=
            "-f lavfi -i color=s=16x16:r=25,format=yuv420p,geq=lum='20+4*mod(N,50)':cb=128:cr=128 ";
    for (int rung = 0; rung < recipe.rungs; ++rung) {
        outputs += fmt::format("-map 0:v -s:v:{0} {1}x{2} -b:v:{0} {3}k ", rung, 64 << rung,
                               36 << rung, 100 << 2 * rung);
    }
    if (!recipe.sound.empty()) {
        inputs += fmt::format("-f lavfi -i aevalsrc='{}':s=48000 ", recipe.sound);
        outputs += fmt::format("-map {}:a ", recipe.rungs > 0 ? 1 : 0);
    }
    const char* sets = recipe.rungs == 0      ? "id=0,streams=a"
                       : recipe.sound.empty() ? "id=0,streams=v"
                                              : "id=0,streams=v~id=1,streams=a";
    run_ffmpeg(
        fmt::format(
            "{} {} -t {} -g 25 -keyint_min 25 {} -f dash -seg_duration 1 -adaptation_sets {} {}",
            inputs, outputs, recipe.seconds, recipe.codecs, sets, recipe.muxer),
        manifest());
}

std::filesystem::path Film::segment(int stream, int number) const {
    return folder() / fmt::format("chunk-stream{}-{:05}.m4s", stream, number);
}

int Film::number_of(const AVFrame& picture) {
    return (picture.data[0][picture.linesize[0] * (picture.height / 2) + picture.width / 2] - 20 +
            2) /
           4;
}

}  // namespace tutti::test
