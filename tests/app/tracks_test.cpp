#include "app/viewer/tracks.h"

#include "dash/manifest/parser.h"
#include "dash/pack/pack.h"
#include "tests/player/rendering.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

using namespace app;
using dash::Kind;

struct Viewing {
    explicit Viewing(dash::Presentation presentation, std::optional<player::SubtitleFile> file = {})
        : stream(std::move(presentation), {}, [](const std::string&) {}),
          subtitles(stream, std::move(file)) {}

    void buffer_all() {
        stream.want(Kind::video, at(0s));
        stream.want(Kind::audio, at(0s));
        ASSERT_TRUE(eventually([&] { return stream.status().buffered_until() == forever; }));
    }
    void choose_quality(const std::string& label) {
        const auto menu = tracks.qualities();
        tracks.choose_quality(std::ranges::find(menu, label, &TrackChoice::label)->id);
    }

    dash::Stream stream;
    player::Player player{stream, mono};
    player::SubtitleTrack subtitles;
    Tracks tracks{stream, player, subtitles};
};

/// The labels, with a star on the chosen one.
std::string shown(const std::vector<TrackChoice>& menu) {
    std::string text;
    for (const TrackChoice& each : menu) text += (each.chosen ? "*" : "") + each.label + "|";
    return text;
}

dash::Presentation presentation_of(const std::string& sets) {
    return {
        dash::parse_manifest("<MPD mediaPresentationDuration='PT9S'><Period>"
                             "<SegmentTemplate duration='2' media='$Number$'/>" +
                                 sets + "</Period></MPD>",
                             "")};
}

TEST(TrackMenus, NameTheTracksForPeopleAndFollowAChoice) {
    Viewing viewing(presentation_of(R"(
        <AdaptationSet codecs='avc1'><Representation height='360' bandwidth='500000'/>
          <Representation height='720' bandwidth='900000'/><Representation height='720' bandwidth='2500000'/></AdaptationSet>
        <AdaptationSet codecs='avc1'><Representation/></AdaptationSet>
        <AdaptationSet codecs='mp4a' lang='en'><Role value='main'/><Label>English 5.1</Label><Representation/></AdaptationSet>
        <AdaptationSet codecs='mp4a' lang='ger'><Role value='commentary'/><Representation/></AdaptationSet>
        <AdaptationSet codecs='mp4a' lang='und'><Representation/></AdaptationSet>
        <AdaptationSet id='off' mimeType='text/vtt' lang='pt-BR'><Representation/></AdaptationSet>)"),
                    player::SubtitleFile{});
    Tracks& tracks = viewing.tracks;
    const auto after_choosing = [&](Kind kind, std::size_t entry) {
        tracks.choose(kind, tracks.menu(kind).at(entry).id);
        return shown(tracks.menu(kind));
    };
    EXPECT_EQ(shown(tracks.menu(Kind::audio)), "*English 5.1|German, commentary|Track|");
    EXPECT_EQ(after_choosing(Kind::audio, 1), "English 5.1|*German, commentary|Track|");
    EXPECT_EQ(after_choosing(Kind::text, 2), "Off|Your file|*Portuguese (Brazil)|");
    EXPECT_EQ(after_choosing(Kind::text, 1), "Off|*Your file|Portuguese (Brazil)|");
    EXPECT_EQ(after_choosing(Kind::text, 0), "*Off|Your file|Portuguese (Brazil)|");

    viewing.choose_quality("720p, 900 kbit/s");
    EXPECT_EQ(shown(tracks.qualities()), "Auto|720p, 2.5 Mbit/s|*720p, 900 kbit/s|360p|");
    EXPECT_EQ(after_choosing(Kind::video, 1), "Angle 1|*Angle 2|");
    EXPECT_EQ(shown(tracks.qualities()), "*Auto|");

    EXPECT_THAT(error_of([&] { tracks.choose(Kind::audio, "off"); }), HasSubstr("no sound"));
    EXPECT_THAT(error_of([&] { tracks.choose_quality("8K"); }), HasSubstr("no quality"));
}

TEST(TrackMenus, ListMuxedSound) {
    Viewing viewing(presentation_of(
        "<AdaptationSet codecs='avc1,mp4a' lang='fr'><Representation/></AdaptationSet>"));
    viewing.tracks.choose(Kind::audio, viewing.tracks.menu(Kind::audio).at(0).id);
    EXPECT_EQ(shown(viewing.tracks.menu(Kind::audio)), "*French|");
}

/// So that every download is expected in time, however busy the machine.
void understate_bit_rates(const std::string& manifest) {
    const std::string key = " bandwidth=\"";
    std::string text = read_file(manifest);
    int rate = 0;
    for (auto place = text.find(key); place != std::string::npos; place = text.find(key, place)) {
        place += key.size();
        text.replace(place, text.find('"', place) - place, std::to_string(++rate));
    }
    write_file(manifest, text);
}

TEST(FixedQuality, ReplacesTheRungsThatAreNotAboutToPlay) {
    const Film film({.seconds = 8, .rungs = 3, .sound = ""});
    understate_bit_rates(film.manifest());
    Viewing viewing(dash::open_presentation(film.manifest(), {}, {}));
    viewing.choose_quality("36p");
    viewing.buffer_all();
    const auto ends_in = [&](int level) {
        const auto last = viewing.stream.peek(Kind::video, at(7s), at(8s));
        return !last.empty() && last.front()->level == level;
    };
    viewing.choose_quality("144p");
    ASSERT_TRUE(eventually([&] { return ends_in(2); }));
    viewing.choose_quality("72p");
    ASSERT_TRUE(eventually([&] { return ends_in(1); }));

    const Rendering rendering(viewing.stream);
    EXPECT_EQ(rendering.numbers, frames(0, 200));
    EXPECT_EQ(rendering.heights.at(49), 36);
    EXPECT_EQ(rendering.heights.at(100), 72);
}

TEST(FixedQuality, AddsAndDropsLayers) {
    const Film source({.seconds = 8, .rungs = 3, .sound = ""});
    const TemporaryFolder folder;
    const std::string file = folder.path() / "source.mkv";
    run_ffmpeg("-i " + source.manifest() + " -map 0:v:2 -c copy", file);
    dash::pack::pack({file, folder.path(), true}, [](double) {}, {}, {});
    understate_bit_rates(folder.path() / "manifest.mpd");
    const Origin origin(folder.path());
    Viewing viewing(dash::open_presentation(origin.url("/manifest.mpd"), {}, {}));
    viewing.choose_quality("36p");
    viewing.buffer_all();
    EXPECT_EQ(origin.count("video-1"), 0);
    viewing.choose_quality("144p");
    ASSERT_TRUE(eventually([&] { return origin.count("video-2-4") > 0; }));
    EXPECT_EQ(origin.count("video-0-4"), 1);
    viewing.choose_quality("72p");
    ASSERT_TRUE(eventually([&] { return origin.count("video-0-4") == 2; }));

    const Rendering rendering(viewing.stream);
    EXPECT_EQ(rendering.numbers, frames(0, 200));
    EXPECT_EQ(rendering.heights.at(50), 144);
    EXPECT_EQ(rendering.heights.at(100), 72);
}

TEST(FixedQuality, FallsBackWhereItsRungFails) {
    const Film film({.seconds = 6, .rungs = 2, .sound = ""});
    std::filesystem::remove(film.segment(1, 4));
    const Origin origin(film.folder());
    Viewing viewing(dash::open_presentation(origin.url("/film.mpd"), {}, {}));
    viewing.choose_quality("72p");
    viewing.buffer_all();
    const Rendering rendering(viewing.stream);
    EXPECT_EQ(rendering.numbers, frames(0, 150));
    EXPECT_EQ(rendering.heights.at(75), 36);
    EXPECT_EQ(origin.count("stream0-00004"), 1);
}

}  // namespace
}  // namespace tutti::test
