#include "tests/e2e/viewer_process.h"
#include "tests/support/film.h"
#include "tests/support/internet.h"

namespace tutti::test {
namespace {

class Evening : public testing::Test {
protected:
    ViewerProcess& host(Words arguments, const Words& wrapper = {}) {
        arguments.insert(arguments.begin(), {"host", "--headless", "--paused", "--name", "Ann"});
        ViewerProcess& viewer = viewers.emplace_back(
            arguments, Words{"XDG_CACHE_HOME=" + cache.path().string()}, wrapper);
        invite = viewer.process.first_line();
        return viewer;
    }
    ViewerProcess& join(const Words& wrapper = {}) {
        return viewers.emplace_back(Words{"join", invite, "--headless", "--name", "Ben"}, Words{},
                                    wrapper);
    }

    static Json order(const ViewerProcess& viewer, const std::string& command,
                      Json more = Json::object()) {
        more["command"] = command;
        return viewer.ask(more);
    }
    static bool has_queued(const ViewerProcess& viewer, std::size_t count) {
        return eventually([&] { return viewer.status()["queue"].size() == count; });
    }

    const Film film{{.seconds = 2}};
    TemporaryFolder cache;
    std::optional<Internet> internet;
    std::deque<ViewerProcess> viewers;
    std::string invite;
};

TEST_F(Evening, AReadyCheckStartsAQueueThatPlaysToItsEnd) {
    ViewerProcess& ann = host({film.manifest(), "--listen", "127.0.0.1:0"});
    order(ann, "chat", {{"text", "early"}});
    order(ann, "enqueue", {{"source", film.manifest()}});
    ViewerProcess& ben = join();
    ASSERT_TRUE(has_queued(ben, 1) && ben.reaches("phase", "ready"));
    EXPECT_EQ(ben.status()["chat"][0]["text"], "early");
    EXPECT_EQ(order(ben, "enqueue", {{"source", film.manifest()}})["ok"], false);

    order(ann, "ready-check");
    ASSERT_TRUE(ben.says("Ann asks if everyone is ready"));
    order(ben, "ready");
    for (ViewerProcess& viewer : viewers) {
        EXPECT_EQ(viewer.process.wait(), 0) << viewer.process.err();
        EXPECT_THAT(viewer.process.err(), HasSubstr("now playing film.mpd"));
    }
    EXPECT_THAT(ben.process.err(), Not(HasSubstr("says")));
}

TEST_F(Evening, TheRoomGetsAQueuedFileThoughItsHostHasSteppedOut) {
    ViewerProcess& ann = host({film.manifest(), "--listen", "127.0.0.1:0"});
    order(ann, "enqueue", {{"source", film.manifest()}});
    ViewerProcess& ben = join();
    ASSERT_TRUE(has_queued(ben, 1) && ben.reaches("phase", "ready"));
    ASSERT_EQ(order(ann, "step-out")["ok"], true);
    order(ben, "next");
    EXPECT_EQ(ben.process.wait(), 0) << ben.process.err();
    EXPECT_GT(last_line_of(ben.process.out())["audio_seconds"], 1.9);
}

TEST_F(Evening, ALoneViewerSkipsWhatCannotBeOpened) {
    ViewerProcess ann({film.manifest(), "--headless", "--paused"});
    order(ann, "enqueue", {{"source", film.folder() / "absent.mpd"}});
    order(ann, "enqueue", {{"source", film.manifest()}});
    order(ann, "next");
    EXPECT_EQ(ann.process.wait(), 0) << ann.process.err();
    EXPECT_THAT(ann.process.err(), HasSubstr("cannot play absent.mpd"));
    EXPECT_GT(last_line_of(ann.process.out())["audio_seconds"], 1.9);
}

TEST_F(Evening, AFriendSteersARestrictedRoomOnlyOnceAppointed) {
    const ViewerProcess& ann = host({film.manifest(), "--restrict", "--listen", "127.0.0.1:0"});
    const ViewerProcess& ben = join();
    ASSERT_TRUE(ben.reaches("restricted", true));
    EXPECT_EQ(order(ben, "seek", {{"to", 1}})["ok"], false);

    order(ben, "step-out");
    EXPECT_EQ(order(ben, "seek", {{"to", 0.5}})["ok"], true);
    ASSERT_TRUE(ben.reaches("position_s", 0.5));
    EXPECT_TRUE(eventually([&] { return ann.status()["friends"][0]["state"] == "away"; }));
    order(ben, "rejoin");
    ASSERT_TRUE(ben.reaches("position_s", 0));

    order(ann, "appoint", {{"who", ann.status()["friends"][0]["id"]}});
    ASSERT_TRUE(ben.reaches("may_steer", true));
    order(ben, "seek", {{"to", 1.5}});
    ASSERT_TRUE(ann.reaches("position_s", 1.5));
    order(ann, "undo");
    EXPECT_TRUE(ben.reaches("position_s", 0));
}

TEST_F(Evening, AnAddressOnTheViewersOwnMachineNeedsConsent) {
    if (!Internet::is_possible())
        GTEST_SKIP() << "this needs the privilege to make network namespaces";
    const Machine& machine = internet.emplace().core();
    const Process server(
        machine.inside(tutti({"serve", "--listen", "127.0.0.1:7000", "--media", film.folder()})));
    const std::string url = server.first_line() + "/film.mpd";
    const ViewerProcess& ann = host({url, "--listen", "203.0.113.1:7700"}, machine.inside());
    const ViewerProcess& ben = join(machine.inside());
    ASSERT_TRUE(ben.reaches("asks_consent", "127.0.0.1:7000"));
    EXPECT_TRUE(ben.says("needs your consent"));
    order(ben, "consent", {{"given", true}});
    ASSERT_TRUE(ben.reaches("phase", "ready"));

    // The consent was for that host alone, and a name does not hide where it leads.
    const ViewerProcess& cat = join(machine.inside());
    ASSERT_TRUE(cat.reaches("asks_consent", "127.0.0.1:7000"));
    order(ann, "enqueue", {{"source", "http://localhost:7000/film.mpd"}});
    order(ann, "next");
    order(ann, "pause");
    ASSERT_TRUE(ben.reaches("asks_consent", "localhost:7000"));
    order(ben, "consent", {{"given", false}});
    EXPECT_TRUE(ben.reaches("problem", "you chose not to contact localhost:7000"));
}

}  // namespace
}  // namespace tutti::test
