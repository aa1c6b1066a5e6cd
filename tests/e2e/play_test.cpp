#include <sys/stat.h>

#include "tests/e2e/viewer_process.h"
#include "tests/support/files.h"
#include "tests/support/film.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

void expect_failure(const Words& arguments, const std::string& cause, int status = 1) {
    const Outcome outcome = run(tutti(arguments));
    EXPECT_EQ(outcome.status, status) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
}

TEST(Play, UntimedDecodesEverythingOverHttp) {
    const Film film;
    const Origin origin(film.folder());
    const Json summary =
        last_line_of(run(tutti({"play", "--untimed", origin.url("/film.mpd")})).out);
    EXPECT_EQ(summary["video_frames"], 100);
    EXPECT_NEAR(summary["audio_seconds"].get<double>(), 4, 0.05);
    std::uintmax_t bytes = 0;
    for (const auto& file : std::filesystem::directory_iterator(film.folder()))
        bytes += file.file_size();
    EXPECT_EQ(summary["bytes_from_origin"], bytes);
}

TEST(Play, SendsItsHeadersThroughTheProxy) {
    const Film film;
    const ClosedPort direct;
    const Origin proxy({}, [&](const Origin::Request& request) {
        return Origin::reply(
            200, read_file(film.folder() / request.path.substr(direct.url("/").size())));
    });
    const Outcome outcome =
        run(tutti({"--untimed", direct.url("/film.mpd"), "--header", "X-Token: a b"}),
            {"http_proxy=" + proxy.url()});
    EXPECT_EQ(last_line_of(outcome.out)["video_frames"], 100);
    for (const Origin::Request& request : proxy.requests())
        EXPECT_THAT(request.head, HasSubstr("\r\nX-Token: a b\r\n"));
}

TEST(Play, HeadlessWritesStatsAndExitsAtTheEnd) {
    const Film film;
    const std::string stats = film.folder() / "stats";
    const Outcome outcome =
        run(tutti({film.manifest(), "--headless", "--start", "3", "--stats", stats}));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(last_line_of(outcome.out)["video_frames"], 25);
    const Json line = last_line_of(read_file(stats));
    EXPECT_NEAR(line["position_s"].get<double>(), 4, 0.05);
    EXPECT_EQ(line["height"], 36);
    for (const char* field : {"monotonic_s", "rate", "paused", "peers", "gap_ms", "buffer_s"})
        EXPECT_TRUE(line.contains(field)) << field;
}

TEST(Play, StatsWaitForNoReaderOfAFifo) {
    const Film film;
    const std::string fifo = film.folder() / "stats";
    ASSERT_EQ(mkfifo(fifo.c_str(), 0600), 0);
    ViewerProcess viewer({film.manifest(), "--headless", "--paused", "--stats", fifo});
    ASSERT_TRUE(viewer.reaches("phase", "ready"));
    EXPECT_EQ(last_line_of(run({"head", "-n", "1", fifo}).out)["paused"], true);
    viewer.process.signal(SIGINT);
    EXPECT_EQ(viewer.process.wait(), 0);
}

TEST(Play, EachBadInputGetsOneLine) {
    const Film film;
    const Origin origin(film.folder());
    const ClosedPort closed;
    const std::string manifest = film.manifest();
    expect_failure({"--headless", closed.url("/film.mpd")}, "server is running");
    expect_failure({"--headless", origin.url("/none.mpd")}, "HTTP 404");
    expect_failure({"--headless", film.folder() / "none.mpd"}, "no such file");
    expect_failure({"--headless", film.segment(0, 1)}, "a media file, not a DASH manifest");
    expect_failure({"--headless", manifest, "--sub-file", manifest}, "holds no subtitles");
    expect_failure({"--headless", manifest, "--key", "secret"}, "KID:KEY", 2);
    expect_failure({"--headless", manifest, "--header", "A: b\nC: d"}, "NAME: VALUE", 2);
    expect_failure({"--headless", manifest, "--start", "99"}, "past the end");
    expect_failure({"--headless", manifest, "--stats", film.folder() / "no/folder"}, "--stats");
    expect_failure({"--headless", manifest, "--ipc", manifest}, "in use");
    expect_failure({"--headless", manifest, "--session", "k", "--server", closed.url()},
                   "cannot join the room");
    expect_failure({"--headless", manifest, "--session", "k"}, "--server");
    expect_failure({"--headless", origin.url("/film.mpd"), "--session", "k"}, "keeps no sessions");
    expect_failure({manifest}, "--headless");
    expect_failure({"serve", "--listen", origin.url().substr(7)}, "port is in use");
    expect_failure({"play", "--frobnicate", manifest}, "--frobnicate", 2);
}

TEST(Play, MeetsAtTheServerOfTheSettingsOnlyIfTheFilmsHostKeepsNoSessions) {
    const Film film({.seconds = 1});
    const Process server(tutti({"serve", "--listen", "127.0.0.1:0"}));
    std::filesystem::create_directory(film.folder() / "tutti");
    write_file(film.folder() / "tutti/settings.json",
               fmt::format(R"({{"version": 1, "server": "{}"}})", server.first_line()));
    for (const auto& [answer, status] : {std::pair{200, 0}, {403, 0}, {503, 1}}) {
        const Origin origin(film.folder(), [code = answer](const Origin::Request& request) {
            const bool is_join = request.path.find("SessionKey") != std::string::npos;
            return is_join ? std::optional(Origin::reply(code)) : std::nullopt;
        });
        const Outcome outcome =
            run(tutti({origin.url("/film.mpd"), "--headless", "--session", "k"}),
                {"XDG_CONFIG_HOME=" + film.folder().string()});
        EXPECT_EQ(outcome.status, status) << answer << outcome.err;
    }
}

TEST(Play, FailsIfNoSegmentCanBeHad) {
    const Film film({.seconds = 2});
    std::filesystem::remove(film.folder() / "init-stream0.m4s");
    std::filesystem::remove(film.folder() / "init-stream1.m4s");
    expect_failure({"--untimed", film.manifest()}, "init-stream");

    const Film hollow({.seconds = 2, .sound = ""});
    std::filesystem::remove(hollow.segment(0, 1));
    std::filesystem::remove(hollow.segment(0, 2));
    expect_failure({"--untimed", hollow.manifest()}, "chunk-stream0-00001.m4s");
}

/// A viewer on a virtual screen of 200 by 200, with no sound device.
class InAWindow : public testing::Test {
protected:
    void press(const std::string& key) const { run({"xdotool", "key", key}, display); }

    int grey_at(std::size_t x, std::size_t y) const {
        const Outcome shot = run({"ffmpeg", "-v", "error", "-f", "x11grab", "-draw_mouse", "0",
                                  "-i", display[0].substr(8), "-frames:v", "1", "-pix_fmt", "gray",
                                  "-f", "rawvideo", "-"});
        return static_cast<unsigned char>(shot.out.at(200 * y + x));
    }

    /// Its pictures of 64 by 36 are to be shown four times as wide as high.
    Film film{{.seconds = 70, .codecs = "-c:v libx264 -preset ultrafast -aspect 4 -c:a ac3"}};
    Process screen{
        {"Xvfb", "-displayfd", "1", "-screen", "0", "200x200x24", "-nolisten", "tcp", "-noreset"}};
    Words display{"DISPLAY=:" + screen.first_line()};
    ViewerProcess viewer{
        {film.manifest(), "--geometry", "200x200+0+0", "--paused", "--start", "1.8", "--no-osd"},
        display};
};

TEST_F(InAWindow, ShowsThePictureAtItsAspectAndObeysTheKeys) {
    ASSERT_TRUE(eventually([&] { return std::abs(grey_at(100, 100) - 214) < 4; }));  // frame 45
    EXPECT_GT(grey_at(2, 78), 200);
    EXPECT_EQ(grey_at(100, 72), 0);
    EXPECT_THAT(viewer.process.err(), HasSubstr("without sound"));

    for (const auto& [key, position] :
         {std::pair{"Right", 6.8}, {"Up", 66.8}, {"Left", 61.8}, {"Down", 1.8}}) {
        press(key);
        EXPECT_TRUE(viewer.reaches("position_s", position)) << key;
    }
    press("bracketright");
    EXPECT_TRUE(viewer.reaches("speed", 1.1));
    press("space");
    EXPECT_TRUE(viewer.reaches("phase", "playing"));
    press("q");
    EXPECT_EQ(viewer.process.wait(), 0);
}

}  // namespace
}  // namespace tutti::test
