#include "tests/e2e/viewer_process.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

class RealRoom : public testing::Test {
protected:
    Film film{{.seconds = 120, .codecs = "-c:v libx264 -preset ultrafast -c:a ac3"}};
    Process server{tutti({"serve", "--listen", "127.0.0.1:0", "--media", film.folder()})};
    std::string url = server.first_line();
};

TEST_F(RealRoom, ViewersJoinSteerAndOutliveTheServer) {
    ViewerProcess ann({url + "/film.mpd", "--headless", "--session", "key", "--name", "Ann\x1b[0m",
                       "--start", "10"});
    ASSERT_TRUE(ann.reaches("phase", "playing"));
    const ViewerProcess ben(
        {film.manifest(), "--headless", "--session", "key", "--server", url, "--name", "Ben"});
    ASSERT_TRUE(ann.gets_in_step_with(ben));
    EXPECT_GT(ben.position(), 10);

    ben.ask({{"command", "pause"}});
    ASSERT_TRUE(ann.reaches("phase", "ready"));
    EXPECT_TRUE(eventually([&] { return ann.position() == ben.position(); }));
    ann.ask({{"command", "seek"}, {"to", 12.5}});
    EXPECT_TRUE(ben.reaches("position_s", 12.5));

    server.signal(SIGTERM);
    EXPECT_EQ(server.wait(), 0);
    ann.ask({{"command", "resume"}});
    EXPECT_TRUE(ann.gets_in_step_with(ben));

    ann.process.signal(SIGINT);
    EXPECT_EQ(ann.process.wait(), 0);
    EXPECT_GT(last_line_of(ann.process.out())["video_frames"], 0);
    EXPECT_TRUE(ben.says("Ann\uFFFD[0m left")) << ben.process.err();
}

TEST_F(RealRoom, ARestartedServerLeadsNewcomersToTheSameRoom) {
    const Words arguments{film.manifest(), "--headless", "--session", "key", "--server", url};
    const ViewerProcess ann(arguments);
    ASSERT_TRUE(eventually([&] { return ann.position() > 1; }));
    server.signal(SIGKILL);
    server.wait();
    const Process restarted(tutti({"serve", "--listen", url.substr(url.find("//") + 2)}));
    restarted.first_line();
    const double before = ann.position();
    const ViewerProcess ben(arguments);
    ASSERT_TRUE(ben.gets_in_step_with(ann));
    EXPECT_GT(ann.position(), before);
    EXPECT_THAT(ann.process.err(), Not(HasSubstr("went to")));

    ben.ask({{"command", "chat"}, {"text", "<b>\"hi\"\n"}});
    ASSERT_TRUE(eventually([&] { return ann.status()["chat"].size() == 1; }));
    EXPECT_THAT(ann.status()["chat"][0]["text"].get<std::string>(),
                testing::StartsWith("<b>\"hi\""));
}

TEST_F(RealRoom, AWrongKeyIsNamedWhereTheRoomMustExist) {
    const ViewerProcess ann({url + "/film.mpd", "--headless", "--session", "key"});
    ASSERT_TRUE(ann.says("you are the first in this room"));
    const Outcome outcome =
        run(tutti({url + "/film.mpd", "--headless", "--session", "kye", "--join-only"}));
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("is watching with this key; it is mistyped"));
    EXPECT_TRUE(ViewerProcess({url + "/film.mpd", "--headless", "--session", "key", "--join-only"})
                    .gets_in_step_with(ann));
}

TEST_F(RealRoom, AViewerThatHungGlidesBack) {
    const ViewerProcess ann({url + "/film.mpd", "--headless", "--session", "key"});
    ASSERT_TRUE(ann.reaches("phase", "playing"));
    ViewerProcess ben({url + "/film.mpd", "--headless", "--session", "key"});
    ASSERT_TRUE(ann.gets_in_step_with(ben));

    ben.process.signal(SIGSTOP);
    const double stopped_at = ann.position();
    ASSERT_TRUE(eventually([&] { return ann.position() > stopped_at + 0.6; }));
    ben.process.signal(SIGCONT);
    EXPECT_TRUE(eventually([&] { return ben.status()["rate"] > 1.02; }));
    EXPECT_TRUE(ann.gets_in_step_with(ben));
    ben.process.signal(SIGTERM);
    ben.process.wait();
    EXPECT_EQ(last_line_of(ben.process.out())["jumps"], 0);
}

TEST_F(RealRoom, AManifestMayLinkToItsSessionObject) {
    const std::string link =
        fmt::format("<iso:IDMSSessionObject xlink:href='{}/session'/></MPD>", url);
    write_file(film.folder() / "linked.mpd", replaced(read_file(film.manifest()), "</MPD>", link));
    const ViewerProcess ann({film.folder() / "linked.mpd", "--headless", "--session", "key"});
    const ViewerProcess ben({url + "/film.mpd", "--headless", "--session", "key"});
    EXPECT_TRUE(ann.gets_in_step_with(ben));
}

TEST_F(RealRoom, ViewersOfARealLiveEncoderGetInStepAndSeeItEnd) {
    const std::string manifest = film.folder() / "live/live.mpd";
    std::filesystem::create_directory(film.folder() / "live");
    Process encoder({"ffmpeg",
                     "-v",
                     "error",
                     "-re",
                     "-f",
                     "lavfi",
                     "-i",
                     "testsrc2=s=64x36:r=25",
                     "-f",
                     "lavfi",
                     "-i",
                     "sine",
                     "-c:v",
                     "libx264",
                     "-preset",
                     "ultrafast",
                     "-g",
                     "25",
                     "-c:a",
                     "ac3",
                     "-f",
                     "dash",
                     "-seg_duration",
                     "1",
                     manifest});
    ASSERT_TRUE(eventually([&] { return std::filesystem::exists(manifest); }));
    ViewerProcess ann({url + "/live/live.mpd", "--headless", "--session", "key"});
    ASSERT_TRUE(eventually([&] { return ann.position() > 3; }));
    ViewerProcess ben({url + "/live/live.mpd", "--headless", "--session", "key"});
    EXPECT_TRUE(ann.gets_in_step_with(ben));
    EXPECT_EQ(ben.status()["live"], true);

    encoder.signal(SIGINT);  // it then writes a static manifest
    EXPECT_EQ(ann.process.wait(), 0) << ann.process.err();
    EXPECT_EQ(ben.process.wait(), 0) << ben.process.err();
}

TEST(RealServer, AManifestWithItsSessionObjectStillPlaysInFfprobe) {
    const Film film;
    const Process server(
        tutti({"serve", "--listen", "127.0.0.1:0", "--media", film.folder().parent_path()}));
    const std::string name = film.folder().filename().string() + "/film.mpd";
    for (const std::string& target : {"/" + name + "?", "/MPDService.php?MPD=" + name + "&"}) {
        const std::string url =
            server.first_line() + target + "SessionKey=k&IP=127.0.0.1&Port=9&NAT=NoNAT";
        const Outcome probe = run({"ffprobe", "-v", "error", "-count_frames", "-select_streams",
                                   "v", "-show_entries", "stream=nb_read_frames", url});
        EXPECT_THAT(probe.out, HasSubstr("nb_read_frames=100")) << probe.err;
    }
}

TEST(Demo, ConvergesWithoutADisplay) {
    const Outcome demo = run(tutti({"demo"}));
    EXPECT_EQ(demo.status, 0) << demo.err;
    EXPECT_THAT(demo.out, AllOf(HasSubstr("##########"), HasSubstr("Back in step")));
}

}  // namespace
}  // namespace tutti::test
