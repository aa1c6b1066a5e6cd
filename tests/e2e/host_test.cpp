#include "tests/e2e/viewer_process.h"
#include "tests/support/files.h"
#include "tests/support/film.h"
#include "tests/support/internet.h"

namespace tutti::test {
namespace {

class Hosting : public testing::Test {
protected:
    std::string make_film(int seconds, const std::string& name = "-ein Film über.mkv") const {
        std::string path = folder.path() / name;
        run_ffmpeg(fmt::format("-f lavfi -i testsrc2=s=160x90:r=25 -f lavfi -i sine -t {} -c:v "
                               "libx264 -preset ultrafast -g 25 -c:a aac",
                               seconds),
                   path);
        return path;
    }

    ViewerProcess& host(Words arguments, const Words& wrapper = {}) {
        arguments.insert(arguments.begin(), {"host", "--headless", "--name", "Ann"});
        ViewerProcess& viewer = viewers.emplace_back(arguments, environment(), wrapper);
        invite = viewer.process.first_line();
        return viewer;
    }

    ViewerProcess& join(const Words& wrapper = {}, Words arguments = {}) {
        arguments.insert(arguments.begin(), {"join", "\"" + invite + "\".", "--headless"});
        return viewers.emplace_back(arguments, Words{}, wrapper);
    }

    Words environment() const { return {"XDG_CACHE_HOME=" + (folder.path() / "cache").string()}; }

    /// From a paused room, so that the result does not depend on how fast the machine is.
    void watch_to_the_end(int seconds) {
        for (const ViewerProcess& viewer : viewers)
            ASSERT_TRUE(viewer.reaches("phase", "ready")) << viewer.process.err();
        viewers.front().ask({{"command", "resume"}});
        for (ViewerProcess& viewer : viewers) {
            EXPECT_EQ(viewer.process.wait(), 0) << viewer.process.err();
            EXPECT_GT(last_line_of(viewer.process.out())["audio_seconds"], seconds / 2.0);
        }
    }

    static bool has_all(const ViewerProcess& viewer, int seconds) {
        return eventually([&] { return viewer.status()["buffer_s"] > seconds - 0.5; });
    }

    TemporaryFolder folder;
    std::optional<Internet> internet;
    std::deque<ViewerProcess> viewers;
    std::string invite;
};

TEST_F(Hosting, FriendsNeedOnlyTheLinkAndPassTheFilmOn) {
    const std::string film = make_film(4);
    const std::string before = read_file(film);
    EXPECT_TRUE(host({film, "--paused", "--listen", "127.0.0.1:0"}).says("this machine only"));
    EXPECT_THAT(invite, testing::MatchesRegex("tutti://127.0.0.1:[0-9]+/[a-z2-7]+"));
    ASSERT_TRUE(has_all(join(), 4));
    ASSERT_TRUE(has_all(join(), 4));
    watch_to_the_end(4);
    EXPECT_GT(last_line_of(viewers[2].process.out())["bytes_from_peers"], 0);
    EXPECT_TRUE(read_file(film) == before);
    const auto cache = folder.path() / "cache" / "tutti";
    EXPECT_TRUE(!exists(cache) || is_empty(cache));
}

TEST_F(Hosting, AnUploadLimitOfZeroGivesNothing) {
    host({make_film(4), "--paused", "--listen", "127.0.0.1:0"});
    ASSERT_TRUE(has_all(join({}, {"--upload-limit", "0"}), 4));
    ASSERT_TRUE(has_all(join(), 4));
    EXPECT_EQ(viewers.back().status()["bytes_from_peers"], 0);
}

TEST_F(Hosting, AFriendSeeksAnywhereForAll) {
    const ViewerProcess& ann = host({make_film(200), "--listen", "127.0.0.1:0"});
    const ViewerProcess& ben = join();
    ASSERT_TRUE(ben.reaches("phase", "playing"));
    ben.ask({{"command", "seek"}, {"to", 110}});
    ASSERT_TRUE(eventually([&] { return ann.position() > 110 && ben.position() > 110; }));
    EXPECT_TRUE(ben.gets_in_step_with(ann));
}

TEST_F(Hosting, AFriendGetsTheFilmAgainAfterTheHostHasHung) {
    ViewerProcess& ann = host({make_film(600), "--paused", "--listen", "127.0.0.1:0"});
    const ViewerProcess& ben = join();
    ASSERT_TRUE(ben.reaches("phase", "ready"));
    ann.process.signal(SIGSTOP);
    ben.ask({{"command", "seek"}, {"to", 300}});
    // By then Ben has given up on the connection, which Ann will take to be open still.
    EXPECT_TRUE(ben.reaches("reconnecting", true));
    ann.process.signal(SIGCONT);
    for (const int place : {400, 500}) {
        ben.ask({{"command", "seek"}, {"to", place}});
        EXPECT_TRUE(eventually([&] {
            const Json status = ben.status();
            return status["position_s"] == place && status["buffer_s"] > 30;
        }));
    }
}

TEST_F(Hosting, APackedFilmOrAUrlIsSharedToo) {
    const Film film({.seconds = 3});
    const Process server(tutti({"serve", "--listen", "127.0.0.1:0", "--media", film.folder()}));
    for (const std::string& source : {film.manifest(), server.first_line() + "/film.mpd"}) {
        viewers.clear();
        host({source, "--paused", "--server", server.first_line(), "--session", source});
        ASSERT_TRUE(has_all(join(), 3));
        watch_to_the_end(3);
        const bool gave = last_line_of(viewers.front().process.out())["bytes_to_peers"] > 0;
        EXPECT_EQ(gave, source == film.manifest());
    }
}

TEST_F(Hosting, ALiveSourceReachesAFriend) {
    ViewerProcess& ann = host({"--live", "lavfi:testsrc2=s=320x180:r=10", "--live-sound",
                               "lavfi:sine", "--listen", "127.0.0.1:0"});
    ViewerProcess& ben = join();
    EXPECT_TRUE(ben.gets_in_step_with(ann)) << ben.process.err();
    EXPECT_EQ(ben.status()["live"], true);
    ann.process.signal(SIGINT);
    EXPECT_EQ(ben.process.wait(), 1);
    EXPECT_THAT(ben.process.err(), HasSubstr("the host has left"));
}

TEST_F(Hosting, ALiveSourceStopsWhenTheRoomGoesOn) {
    ViewerProcess& ann =
        host({"--live", "lavfi:testsrc2=s=320x180:r=10", "--listen", "127.0.0.1:0"});
    ann.ask({{"command", "enqueue"}, {"source", make_film(2)}});
    ASSERT_TRUE(eventually([&] { return ann.status()["queue"].size() == 1; }));
    ann.ask({{"command", "next"}});
    EXPECT_EQ(ann.process.wait(), 0) << ann.process.err();
    EXPECT_THAT(ann.process.err(), HasSubstr("the live source is no longer shared"));
}

TEST_F(Hosting, AFileThatIsCutShortIsNotHostedButPlaysAlone) {
    const std::string film = make_film(8);
    std::filesystem::resize_file(film, std::filesystem::file_size(film) / 2);
    const Outcome hosted = run(tutti({"host", film, "--headless", "--listen", "127.0.0.1:0"}));
    EXPECT_EQ(hosted.status, 1);
    EXPECT_THAT(hosted.err, HasSubstr("cut short"));
    const Outcome played = run(tutti({"play", film, "--untimed"}));
    EXPECT_THAT(played.err, HasSubstr("cut short"));
    EXPECT_GT(last_line_of(played.out)["video_frames"], 25) << played.err;
}

TEST_F(Hosting, AHostWhoLeavesEndsTheFilmAndTheInvite) {
    ViewerProcess& ann = host({make_film(200), "--paused", "--listen", "127.0.0.1:0"});
    ViewerProcess& ben = join();
    ASSERT_TRUE(ben.reaches("phase", "ready"));
    ann.process.signal(SIGHUP);  // as when she closes her terminal
    EXPECT_EQ(ann.process.wait(), 0);
    ASSERT_TRUE(ben.says("Ann left"));
    ben.ask({{"command", "seek"}, {"to", 190}});
    EXPECT_EQ(ben.process.wait(), 1);
    EXPECT_THAT(ben.process.err(), HasSubstr("the host has left"));

    const Outcome late = run(tutti({invite, "--headless"}));
    EXPECT_EQ(late.status, 1);
    EXPECT_THAT(late.err, HasSubstr("the host has stopped"));
}

TEST_F(Hosting, APublicAddressComesWithThePortToForward) {
    const ViewerProcess& ann =
        host({make_film(2), "--paused", "--listen", "127.0.0.1:0", "--public", "192.0.2.1:7711"});
    EXPECT_THAT(invite, testing::StartsWith("tutti://192.0.2.1:7711/"));
    EXPECT_TRUE(ann.says("if your router forwards its port 7711"));
}

TEST_F(Hosting, AnOldOrMangledInviteIsExplained) {
    const std::string film = make_film(2);
    host({film, "--paused", "--listen", "127.0.0.1:0"});
    const std::string old_token = invite.substr(invite.rfind('/'));
    host({film, "--paused", "--listen", "127.0.0.1:0"});
    const std::string place = invite.substr(0, invite.rfind('/'));
    EXPECT_THAT(run(tutti({"join", place + old_token, "--headless"})).err, HasSubstr("expired"));
    EXPECT_THAT(run(tutti({"join", invite.substr(0, 40), "--headless"})).err,
                HasSubstr("cut short"));
}

TEST_F(Hosting, ABadFileIsExplainedAndGetsNoInvite) {
    write_file(folder.path() / "notes.mkv", "this is no film");
    for (const std::string name : {"notes.mkv", "absent.mkv"}) {
        const Outcome outcome =
            run(tutti({"host", folder.path() / name, "--headless", "--listen", "127.0.0.1:0"}),
                environment());
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.out, Not(HasSubstr("tutti://")));
        EXPECT_THAT(outcome.err, HasSubstr(name));
    }
}

class HostingBehindNats : public Hosting {
protected:
    void SetUp() override {
        if (!Internet::is_possible())
            GTEST_SKIP() << "this needs the privilege to make network namespaces with NATs";
        internet.emplace();
    }
};

TEST_F(HostingBehindNats, TheFilmArrivesPunchedRelayedAndTunnelled) {
    const Process server(internet->core().inside(tutti({"serve", "--listen", "203.0.113.1:7700"})));
    host({make_film(4), "--paused", "--server", server.first_line()},
         internet->add_home(Router::port_restricted).inside());
    for (const Router router : {Router::port_restricted, Router::symmetric, Router::no_udp})
        ASSERT_TRUE(has_all(join(internet->add_home(router).inside(), {"--upload-limit", "0"}), 4));
    watch_to_the_end(4);
}

TEST_F(HostingBehindNats, WithNoOptionsHousematesCanJoin) {
    const ViewerProcess& ann =
        host({make_film(4), "--paused"}, internet->add_home(Router::symmetric).inside());
    EXPECT_TRUE(ann.says("forward port 7700"));
    ASSERT_TRUE(has_all(join(internet->add_housemate().inside()), 4));
    watch_to_the_end(4);
}

}  // namespace
}  // namespace tutti::test
