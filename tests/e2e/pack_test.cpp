#include "tests/e2e/viewer_process.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

namespace fs = std::filesystem;

const std::string picture = "-f lavfi -i testsrc2=s=96x64:r=25:d=3 ";
const std::string sound = "-f lavfi -i sine=440:r=48000:d=3 ";

class PackCommand : public testing::Test {
protected:
    Words command(const Words& options = {}) const {
        Words words = tutti({"pack", input, out});
        words.insert(words.end(), options.begin(), options.end());
        return words;
    }

    /// `script` runs in the folder, with the program as $0.
    Outcome in_shell(const std::string& script) const {
        return run({"sh", "-c", "cd \"$1\" && " + script, TUTTI_BINARY, folder.path()});
    }

    /// The packets that FFmpeg finds in the first stream of a kind, while it reads all streams.
    int packets_for_ffprobe(std::string_view kind) const {
        const Outcome probe =
            run({"ffprobe", "-count_packets", "-show_streams", "-of", "json", manifest});
        EXPECT_EQ(probe.status, 0) << probe.err;
        const Json found = Json::parse(probe.out);
        for (const Json& stream : found.at("streams")) {
            if (stream["codec_type"] == kind)
                return std::stoi(stream["nb_read_packets"].get<std::string>());
        }
        return 0;
    }

    TemporaryFolder folder;
    fs::path input = folder.path() / "in.mkv";
    fs::path out = folder.path() / "out";
    std::string manifest = out / "manifest.mpd";
};

struct Source {
    std::string name;
    std::string recipe;
    int pictures = 75;
    double sound_seconds = 3;
};

void PrintTo(const Source& source, std::ostream* out) {
    *out << source.name;
}

class PackedSource : public PackCommand, public testing::WithParamInterface<Source> {};

TEST_P(PackedSource, PlaysInTuttiAndInFfmpeg) {
    const auto& [name, recipe, pictures, sound_seconds] = GetParam();
    input = folder.path() / name;
    run_ffmpeg(recipe, input);
    const Outcome packed = run(command());
    ASSERT_EQ(packed.status, 0) << packed.err;
    EXPECT_EQ(packed.out, manifest + "\n");

    const Outcome played = run(tutti({"play", "--untimed", manifest}));
    ASSERT_EQ(played.status, 0) << played.err;
    EXPECT_EQ(last_line_of(played.out)["video_frames"], pictures);
    EXPECT_NEAR(last_line_of(played.out)["audio_seconds"], sound_seconds, 0.1);
    EXPECT_EQ(packets_for_ffprobe("video"), pictures);
}

INSTANTIATE_TEST_SUITE_P(
    Usual, PackedSource,
    testing::Values(
        Source{"index-last.mp4", picture + sound},
        Source{"vorbis.webm", picture + sound + "-c:v libvpx -c:a libvorbis"},
        Source{"wrapping.ts", picture + sound + "-c:v libx264 -output_ts_offset 95441"},
        Source{"b-frames.avi", picture + sound + "-c:v mpeg4 -bf 2 -c:a mp3"},
        Source{"interlaced.mpg", picture + sound + "-c:v mpeg2video -flags +ildct+ilme"},
        Source{"ten-bit.mkv", picture + sound + "-c:v libx265 -pix_fmt yuv420p10le"},
        Source{"odd.mkv", picture + "-vf scale=97:65,format=yuv444p", 75, 0},
        Source{"untimed.h264", picture, 75, 0}, Source{"rgb.gif", picture, 75, 0},
        Source{"eight-channels.flac", sound + "-ac 8 -ar 22050", 0},
        Source{"cover.mp3", sound + "-f lavfi -i color=s=16x16:d=0.04 -map 0 -map 1 -c:v png", 0}));

TEST_F(PackCommand, OtherPlayersReachTheEndAfterTheLastCueAndPicture) {
    const fs::path subtitles = folder.path() / "in.srt";
    write_file(subtitles, "1\n00:00:00,200 --> 00:00:00,500\nHello\n");
    run_ffmpeg("-t 1 " + picture + sound + "-i " + subtitles.string(), input);
    for (const Words& options : {Words{}, Words{"--layered", "--force"}}) {
        ASSERT_EQ(run(command(options)).status, 0);
        EXPECT_NEAR(packets_for_ffprobe("audio") * 1024 / 48000.0, 3, 0.1);
        const Outcome mpv = run({"mpv", "--no-config", "--vo=null", "--ao=null",
                                 "--ao-null-untimed", "--untimed", "--vid=1", manifest});
        EXPECT_EQ(mpv.status, 0);
        EXPECT_THAT(mpv.out, AllOf(HasSubstr("VO: "), HasSubstr("AO: ")));
    }
}

TEST_F(PackCommand, TakesAnyName) {
    run_ffmpeg(picture, input);
    fs::rename(input, folder.path() / "-é a:%d.mkv");
    const Outcome packed = in_shell(R"("$0" pack -- '-é a:%d.mkv' '-ü $b/c')");
    ASSERT_EQ(packed.status, 0) << packed.err;
    EXPECT_EQ(run(tutti({"play", "--untimed", folder.path() / "-ü $b/c/manifest.mpd"})).status, 0);
}

TEST_F(PackCommand, OverwritesOnlyWithForce) {
    run_ffmpeg(picture, input);
    write_file(manifest, "mine");
    const Outcome refused = run(command());
    EXPECT_EQ(refused.status, 1);
    EXPECT_THAT(refused.err, HasSubstr("give --force"));
    EXPECT_EQ(read_file(manifest), "mine");
    EXPECT_EQ(run(command({"--force"})).status, 0);
    EXPECT_THAT(read_file(manifest), HasSubstr("<MPD"));
}

TEST_F(PackCommand, ASignalLeavesNothingThatLooksFinished) {
    // Two pictures ten hours apart are quick to make, and take long to pack.
    run_ffmpeg("-f lavfi -i testsrc2=s=96x64:r=1/36000 -frames 2", input);
    const fs::path first_segment = out / ".tutti-unfinished/video-0-1.m4s";
    for (const int signal : {SIGINT, SIGKILL}) {
        Process packer(command());
        ASSERT_TRUE(eventually([&] { return fs::exists(first_segment); })) << packer.err();
        packer.signal(signal);
        EXPECT_NE(packer.wait(), 0);
        EXPECT_FALSE(fs::exists(signal == SIGINT ? out : fs::path(manifest)));
    }
    run_ffmpeg(picture, input);
    EXPECT_EQ(run(command()).status, 0);
    EXPECT_FALSE(fs::exists(first_segment.parent_path()));
}

TEST_F(PackCommand, AFailedWriteIsNamedAndLeavesNothing) {
    run_ffmpeg(picture, input);
    // A limit on the size of files fails a write as a full disk does.
    const Outcome packed = in_shell(R"(trap '' XFSZ && ulimit -f 4 && "$0" pack in.mkv out)");
    EXPECT_EQ(packed.status, 1);
    EXPECT_THAT(packed.err, HasSubstr("cannot write to out: File too large"));
    EXPECT_FALSE(fs::exists(out));
}

}  // namespace
}  // namespace tutti::test
