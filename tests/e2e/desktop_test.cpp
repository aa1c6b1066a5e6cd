#include <deque>

#include "tests/e2e/viewer_process.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

struct Spot {
    int x = 0;
    int y = 0;
};

// In a window of 640 by 360.
constexpr Spot picture{150, 150};
constexpr Spot host_button{190, 232};
constexpr Spot first_file{320, 116};
constexpr Spot copy_button{598, 68};
constexpr Spot invite_button{500, 130};
constexpr Spot play_button{36, 324};
constexpr Spot middle_of_seek_bar{320, 294};
constexpr Spot first_recent{200, 270};

/// Real windows side by side on a virtual screen. All input is by mouse and keyboard; the socket is
/// only asked for the status.
class Desktops : public testing::Test {
protected:
    Desktops() {
        run_ffmpeg(
            "-f lavfi -i testsrc2=s=160x90:r=10 -f lavfi -i sine -t 600 -c:v libx264 -preset "
            "ultrafast -g 20 -ar 8000 -c:a aac",
            home.path() / "Film über.mkv");
    }

    /// With no program on its PATH, it has no other file dialog than its own.
    ViewerProcess& start(int place, const std::string& name, Words more = {}) {
        more.insert(more.begin(), {"start", "--name", name, "--listen", "127.0.0.1:0", "--scale",
                                   "1", "--geometry", fmt::format("640x360+{}+0", 640 * place)});
        ViewerProcess& viewer = viewers.emplace_back(
            more, Words{display, "PATH=/none", "HOME=" + home.path().string(), "LANG=C.UTF-8"});
        EXPECT_TRUE(eventually([&] { return grey_at(place, {5, 5}) > 0; })) << viewer.process.err();
        return viewer;
    }

    void xdotool(Words words) const {
        words.insert(words.begin(), "xdotool");
        ASSERT_EQ(run(words, {display, "LANG=C.UTF-8"}).status, 0);
    }
    void point(int place, Spot spot) const {
        xdotool({"mousemove", std::to_string(640 * place + spot.x - 1), std::to_string(spot.y),
                 "mousemove_relative", "1", "0"});
    }
    void click(int place, Spot spot) const {
        point(place, spot);
        xdotool({"click", "1"});
    }
    /// There is no window manager to hand the keyboard over.
    void turn_to(int place) const {
        point(place, picture);
        const std::string window = run({"xdotool", "getmouselocation", "--shell"}, {display}).out;
        xdotool({"windowfocus", "--sync",
                 std::string(trimmed(window.substr(window.find("WINDOW=") + 7)))});
    }
    void press(const std::string& key) const { xdotool({"key", key}); }
    void type(const std::string& text) const { xdotool({"type", text}); }

    int grey_at(int place, Spot spot) const {
        const Outcome shot =
            run({"ffmpeg", "-v", "error", "-f", "x11grab", "-draw_mouse", "0", "-video_size", "2x2",
                 "-i", fmt::format("{}+{},{}", display.substr(8), 640 * place + spot.x, spot.y),
                 "-frames:v", "1", "-pix_fmt", "gray", "-f", "rawvideo", "-"});
        return static_cast<unsigned char>(shot.out.at(0));
    }

    static bool has_chat(const ViewerProcess& viewer, const Json& lines) {
        return eventually([&] {
            const Json status = viewer.status();
            Json said = Json::array();
            for (const Json& line : status["chat"])
                said.push_back(line["name"].get<std::string>() + ": " +
                               line["text"].get<std::string>());
            return said == lines;
        });
    }

    TemporaryFolder home;
    Process screen{
        {"Xvfb", "-displayfd", "1", "-screen", "0", "1280x360x24", "-nolisten", "tcp", "-noreset"}};
    std::string display = "DISPLAY=:" + screen.first_line();
    std::deque<ViewerProcess> viewers;
};

TEST_F(Desktops, OneHostsAnotherJoinsAndTheyChatPauseAndSeek) {
    const ViewerProcess& ann = start(0, "Ann");
    const ViewerProcess& ben = start(1, "Ben");
    turn_to(0);
    click(0, host_button);
    click(0, first_file);
    ASSERT_TRUE(ann.reaches("phase", "ready"));
    click(0, copy_button);
    ASSERT_TRUE(eventually([&] {
        return run({"xclip", "-o", "-selection", "clipboard"}, {display}).out ==
               ann.process.first_line();
    }));

    turn_to(1);
    press("ctrl+v");
    ASSERT_TRUE(ben.reaches("peers", 1));
    ASSERT_TRUE(ben.reaches("phase", "ready"));

    // Every one of these letters is a shortcut too.
    press("Return");
    type("q f m p s r 9");
    press("Return");
    ASSERT_TRUE(has_chat(ann, {"Ben: q f m p s r 9"}));
    turn_to(0);
    press("Return");
    type("hello");
    press("Return");
    for (const ViewerProcess* viewer : {&ann, &ben}) {
        EXPECT_TRUE(has_chat(*viewer, {"Ben: q f m p s r 9", "Ann: hello"}));
        EXPECT_EQ(viewer->status()["paused"], true);
        EXPECT_EQ(viewer->status()["volume"], 100);
    }

    press("space");
    ASSERT_TRUE(ben.gets_in_step_with(ann));
    turn_to(1);
    click(1, play_button);
    for (const ViewerProcess* viewer : {&ann, &ben}) ASSERT_TRUE(viewer->reaches("phase", "ready"));
    const double paused_at = ann.position();
    EXPECT_NEAR(ben.position(), paused_at, 0.001);

    click(1, middle_of_seek_bar);
    for (const ViewerProcess* viewer : {&ann, &ben})
        EXPECT_TRUE(eventually([&] { return std::abs(viewer->position() - 300) < 3; }));
    turn_to(0);
    press("u");
    for (const ViewerProcess* viewer : {&ann, &ben})
        EXPECT_TRUE(eventually([&] { return std::abs(viewer->position() - paused_at) < 0.01; }));
}

TEST_F(Desktops, AFilmResumesWhereItStoppedAtTheVolumeItHad) {
    ViewerProcess& first = start(0, "Ann");
    turn_to(0);
    press("ctrl+o");
    for (const char* key : {"Down", "Down", "Return"}) press(key);
    ASSERT_TRUE(first.reaches("phase", "playing"));
    for (const char* key : {"space", "Up", "Up", "9", "9"}) press(key);
    ASSERT_TRUE(first.reaches("volume", 90));
    ASSERT_TRUE(
        eventually([&] { return first.position() >= 120 && first.status()["phase"] == "ready"; }));
    const double position = first.position();
    press("q");
    ASSERT_EQ(first.process.wait(), 0);

    const ViewerProcess& second = start(1, "Ann");
    click(1, first_recent);
    ASSERT_TRUE(second.reaches("phase", "playing"));
    EXPECT_GE(second.position(), position - 0.01);
    EXPECT_EQ(second.status()["volume"], 90);
}

TEST_F(Desktops, AQueueOutlastsInvitingFriendsAndItsFilmsAreRemembered) {
    const Film next{{.seconds = 2}};
    ViewerProcess& ann = start(0, "Ann", {home.path() / "Film über.mkv"});
    ASSERT_TRUE(ann.reaches("phase", "playing"));
    ann.ask({{"command", "enqueue"}, {"source", next.manifest()}});
    turn_to(0);
    for (const char* key : {"Up", "c"}) press(key);
    ASSERT_TRUE(eventually([&] { return ann.position() >= 60; }));
    click(0, invite_button);
    ASSERT_THAT(ann.process.first_line(), testing::StartsWith("tutti://"));
    ASSERT_TRUE(eventually([&] { return ann.status()["queue"].size() == 1; }));
    press("greater");
    ASSERT_TRUE(ann.says("now playing"));
    press("q");
    ASSERT_EQ(ann.process.wait(), 0);

    const Json recent =
        Json::parse(read_file(home.path() / ".config/tutti/settings.json"))["recent"];
    ASSERT_EQ(recent.size(), 2);
    EXPECT_EQ(recent[0]["source"], next.manifest());
    EXPECT_GE(recent[1]["position_s"], 60);
}

TEST_F(Desktops, PlayExitsAfterAFailureThatNobodyAttendsTo) {
    const Film film{{.seconds = 12}};
    // With the last one gone too, the film would merely be short.
    for (int number = 2; number < 12; ++number) std::filesystem::remove(film.segment(0, number));
    ViewerProcess viewer({film.manifest()}, {display, "HOME=" + home.path().string()});
    EXPECT_EQ(viewer.process.wait(), 1);
    EXPECT_THAT(viewer.process.err(), HasSubstr("no more of the picture can be had"));
}

TEST_F(Desktops, AFailureStaysInTheWindowWithAWayBack) {
    const ViewerProcess& viewer = start(0, "Ann", {home.path() / "absent.mkv"});
    ASSERT_TRUE(viewer.says("absent.mkv"));
    turn_to(0);
    press("Escape");

    press("ctrl+o");
    click(0, first_file);
    EXPECT_TRUE(viewer.reaches("phase", "playing"));
}

}  // namespace
}  // namespace tutti::test
