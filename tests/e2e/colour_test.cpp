#include "tests/e2e/viewer_process.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

/// Saturated, so that the wrong matrix or range is off by 10 or more in some channel.
constexpr std::array colour{200, 60, 30};

TEST(Colours, AreRightOnTheScreenForEachMatrixRangeAndDepth) {
    const TemporaryFolder folder;
    const Process screen(
        {"Xvfb", "-displayfd", "1", "-screen", "0", "64x64x24", "-nolisten", "tcp", "-noreset"});
    const std::string display = ":" + screen.first_line();
    const auto on_screen = [&] {
        return run({"ffmpeg", "-v", "error", "-f", "x11grab", "-draw_mouse", "0", "-video_size",
                    "2x2", "-i", display + "+32,32", "-frames:v", "1", "-pix_fmt", "rgb24", "-f",
                    "rawvideo", "-"})
            .out;
    };
    for (const auto& [matrix, range, format] : {std::tuple{"smpte170m", "tv", "yuv420p"},
                                                {"smpte170m", "pc", "yuv420p"},
                                                {"bt709", "tv", "yuv420p"},
                                                {"bt709", "pc", "yuv420p"},
                                                {"bt709", "tv", "yuv420p10le"},
                                                {"bt709", "pc", "yuv420p10le"},
                                                {"smpte170m", "pc", "yuv444p"},
                                                {"bt2020nc", "tv", "yuv420p10le"}}) {
        SCOPED_TRACE(fmt::format("{} {} {}", matrix, range, format));
        const std::string film = folder.path() / fmt::format("{}{}{}.mkv", matrix, range, format);
        run_ffmpeg(fmt::format("-f lavfi -i color=0xC83C1E:s=64x64:d=1,format=rgb24 -vf "
                               "scale=out_color_matrix={0}:out_range={1},format={2} -colorspace "
                               "{3} -color_range {1} -c:v libx264",
                               std::string_view(matrix) == "bt2020nc" ? "bt2020" : matrix, range,
                               format, matrix),
                   film);
        ASSERT_TRUE(eventually([&] { return on_screen().at(0) == 0; }));
        const ViewerProcess viewer({film, "--paused", "--no-osd", "--geometry", "64x64+0+0"},
                                   {"DISPLAY=" + display});
        ASSERT_TRUE(eventually([&] { return on_screen().at(0) != 0; })) << viewer.process.err();
        const std::string pixel = on_screen();
        for (std::size_t channel = 0; channel < colour.size(); ++channel)
            EXPECT_NEAR(static_cast<unsigned char>(pixel.at(channel)), colour[channel], 4);
    }
}

TEST(HardwareDecoding, FallsBackToSoftwareAndLosesNoPicture) {
    const Film film({.seconds = 2});
    // Whatever the machine has, these hide it.
    const Outcome outcome = run(tutti({"play", film.manifest(), "--untimed", "--hwdec", "auto"}),
                                {"LIBVA_DRIVERS_PATH=/none", "CUDA_VISIBLE_DEVICES=-1"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("decoding in software"));
    EXPECT_EQ(last_line_of(outcome.out)["video_frames"], 50);
}

}  // namespace
}  // namespace tutti::test
