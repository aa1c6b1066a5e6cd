#include "tests/e2e/viewer_process.h"
#include "tests/player/rendering.h"
#include "tests/support/files.h"

namespace tutti::test {
namespace {

/// Two angles that differ in height, two languages that differ in pitch, and French subtitles.
class ManyTracks : public testing::Test {
protected:
    ManyTracks() {
        run_ffmpeg(
            "-f lavfi -i color=s=64x36:r=25 -f lavfi -i sine=440:r=48000 -f lavfi -i "
            "sine=880:r=48000 -t 100 -map 0 -map 0 -map 1 -map 2 -s:v:1 128x72 -g 25 "
            "-c:v libx264 -preset ultrafast -c:a ac3 -metadata:s:a:0 language=eng -metadata:s:a:1 "
            "language=ger -f dash -seg_duration 2",
            manifest);
        std::string text = replaced(read_file(manifest), "<Representation id=\"1\"",
                                    "<Viewpoint value='side'/><Representation id=\"1\"");
        write_file(manifest,
                   replaced(text, "</Period>",
                            "<AdaptationSet mimeType='text/vtt' "
                            "lang='fr'><Label>\u009B1m</Label><Representation><BaseURL>fr.vtt</"
                            "BaseURL></Representation></AdaptationSet></Period>"));
        write_file(folder.path() / "fr.vtt", "WEBVTT\n\n00:00.000 --> 10:00.000\nBonjour\n");
    }

    TemporaryFolder folder;
    std::string manifest = folder.path() / "film.mpd";
};

TEST_F(ManyTracks, AChangeOfSoundCostsNoTime) {
    dash::Stream stream(dash::open_presentation(manifest, {}, {}), {}, {});
    player::Player player(stream, mono);
    player.cue(at(0s));
    // The virtual clock runs ahead of the real one that the player asks when a track changes.
    WallTime now = WallClock::now() + 1h;
    player.start(now);
    const auto pitch_after = [&](Duration span) {
        std::vector<float> block(4800);
        for (const WallTime end = now + span; now < end; now += 100ms) {
            eventually([&] {
                player.update(now);
                player.take_picture(now);
                return player.await_decoders(1ms);
            });
            player.render(block, now);
        }
        return std::ranges::max(block) > 0 ? frequency_of(block) : 0;
    };
    EXPECT_NEAR(pitch_after(1s), 440, 2);
    player.change_tracks([&] { return stream.set_preferences({.audio = {{"de"}}}); });
    int steps = 0;
    EXPECT_TRUE(eventually([&] {
        ++steps;
        return std::abs(pitch_after(100ms) - 880) < 2;
    }));
    EXPECT_NEAR(to_seconds(player.position(now)), 1 + 0.1 * steps, 1e-3);
    EXPECT_EQ(player.totals().stalls, 0);
}

TEST_F(ManyTracks, FollowTheLocaleAndChangeWhilePlaying) {
    const ViewerProcess viewer({manifest, "--headless"}, {"LANG=fr_FR.UTF-8"});
    ASSERT_TRUE(viewer.reaches("subtitle", "Bonjour"));
    EXPECT_EQ(viewer.status()["alang"], "eng");
    ASSERT_TRUE(viewer.reaches("height", 36));

    EXPECT_THAT(viewer.ask({{"command", "tracks"}, {"alang", "it"}})["error"],
                HasSubstr("it has: eng; ger"));
    viewer.ask({{"command", "tracks"}, {"alang", "de"}, {"slang", "off"}, {"viewpoint", "side"}});
    EXPECT_TRUE(viewer.reaches("height", 72));
    EXPECT_TRUE(viewer.reaches("subtitle", ""));
    EXPECT_EQ(viewer.status()["alang"], "ger");
    const double position = viewer.position();
    EXPECT_TRUE(eventually([&] { return viewer.position() > position + 2; }));
}

TEST_F(ManyTracks, ProbeDescribesThem) {
    const Json report = Json::parse(run(tutti({"probe", manifest, "--json", "--alang", "de"})).out);
    EXPECT_EQ(report["type"], "static");
    EXPECT_EQ(report["duration_s"], 100);
    EXPECT_EQ(report["playable"], true);
    EXPECT_EQ(report["periods"][0]["tracks"][1]["rungs"][0]["height"], 72);
    EXPECT_EQ(report["periods"][0]["tracks"][3]["chosen"], true);

    write_file(
        manifest,
        replaced(read_file(manifest), "<Representation",
                 "<ContentProtection "
                 "schemeIdUri='urn:uuid:9a04f079-9840-4286-ab92-e65be0885f95'/><Representation"));
    const Outcome locked = run(tutti({"probe", manifest}));
    EXPECT_EQ(locked.status, 0);
    EXPECT_THAT(locked.out, AllOf(HasSubstr("128x72"), HasSubstr("fr, \uFFFD1m"),
                                  HasSubstr("cannot play it: it is protected by PlayReady")));
}

}  // namespace
}  // namespace tutti::test
