#include "app/viewer/film_outlook.h"
#include "app/viewer/thumbnails.h"
#include "dash/manifest/parser.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/film.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

using namespace app;
using dash::Kind;

dash::Manifest manifest_with(const std::string& url, const std::string& tiling,
                             const std::string& media = "$RepresentationID$-$Number$") {
    return dash::parse_manifest(fmt::format(R"(<MPD mediaPresentationDuration='PT12S'><Period>
        <SegmentTemplate duration='4' media='$Number$'/>
        <AdaptationSet codecs='avc1'><Representation/></AdaptationSet>
        <AdaptationSet mimeType='image/jpeg'><SegmentTemplate media='{}'/>
          <EssentialProperty schemeIdUri='http://dashif.org/guidelines/thumbnail_tile' value='{}'/>
          <Representation id='huge' width='4000'/><Representation id='small' width='64'/>
        </AdaptationSet></Period></MPD>)",
                                            media, tiling),
                                url);
}

/// Two by two tiles of 32x16, whose red rises by 60 from each to the next.
void make_sheet(const std::filesystem::path& path, const std::string& codec) {
    run_ffmpeg(
        "-f lavfi -i color=s=64x32,format=gbrp,geq=r='60*(gte(X,32)+2*gte(Y,16))':g=0:b=0 "
        "-frames:v 1 -q:v 2 -f image2 -c:v " +
            codec,
        path);
}

TEST(SeekThumbnails, ComeFromTheRightTileOfEachSheetFetchedOnce) {
    const TemporaryFolder folder;
    make_sheet(folder.path() / "small-1", "mjpeg");
    write_file(folder.path() / "small-2", "rubbish");
    make_sheet(folder.path() / "small-3", "png");
    const Origin origin(folder.path());
    const dash::Stream stream({manifest_with(origin.url("/film.mpd"), "2x2")}, {}, {});
    Thumbnails thumbnails(stream);

    EXPECT_EQ(thumbnails.at(at(5s)), nullptr);
    ASSERT_TRUE(eventually([&] { return origin.count("small-2") == 1; }));
    for (const int second : {0, 1, 2, 3, 8, 9, 10, 11}) {
        const MediaTime time = at(second * 1s + 500ms);
        ASSERT_TRUE(eventually([&] { return thumbnails.at(time) != nullptr; }));
        const auto tile = thumbnails.at(time);
        ASSERT_EQ(std::pair(tile->width, tile->height), std::pair(32, 16));
        EXPECT_NEAR(tile->rgba.at(std::size_t{4} * (8 * 32 + 16)), 60 * (second % 4), 8);
        EXPECT_EQ(tile, thumbnails.at(time + 400ms));
    }
    EXPECT_EQ(thumbnails.at(at(12s)), thumbnails.at(at(11s)));
    EXPECT_EQ(origin.requests().size(), 3);
    EXPECT_EQ(thumbnails.at(at(5s)), nullptr);
}

TEST(SeekThumbnails, DoWithoutWhatAManifestGetsWrong) {
    for (const char* tiling : {"", "0x3", "-1x-1", "2", "99999x99999"})
        EXPECT_FALSE(dash::tile_at(manifest_with("", tiling), at(1s))) << tiling;
    EXPECT_FALSE(dash::tile_at(manifest_with("", "2x2", "$Number"), at(1s)));
}

TEST(SeekThumbnails, AreBoundedInSize) {
    const TemporaryFolder folder;
    run_ffmpeg("-f lavfi -i color=s=1920x20 -frames:v 1", folder.path() / "wide.png");
    const std::string image = read_file(folder.path() / "wide.png");
    EXPECT_EQ(cut_sheet(as_bytes(image), 2, 1).at(1)->width, 480);
    EXPECT_THROW(cut_sheet(as_bytes(image), 1, 100), Error);
    EXPECT_THROW(cut_sheet(as_bytes(image).first(20), 1, 1), Error);
    EXPECT_THROW(cut_sheet({}, 1, 1), Error);
}

TEST(BufferedRanges, NeedBothSoundAndPicture) {
    const Film film({.seconds = 6});
    dash::Stream stream(dash::open_presentation(film.manifest(), {}, {}), {}, {});
    stream.read(Kind::video, at(0s), {});
    EXPECT_THAT(stream.buffered(), IsEmpty());
    const MediaTime start = stream.read(Kind::audio, at(3500ms), {})->start;
    ASSERT_TRUE(eventually([&] { return stream.status().video_until == forever; }));
    for (MediaTime time = start; time < at(6s);) time = stream.read(Kind::audio, time, {})->end;
    EXPECT_THAT(stream.buffered(), ElementsAre(std::pair(start, stream.manifest()->end())));
}

TEST(OutlookOnTheFilm, MeasuresEachStretchOnceAndFollowsASeek) {
    const Film film({.seconds = 18, .sound = "0.5*sin(2*PI*440*t)*gte(t,3)"});
    dash::Stream stream(dash::open_presentation(film.manifest(), {}, {}), {}, {});
    FilmOutlook outlook(stream);
    EXPECT_EQ(outlook.around(at(0s)), nullptr);
    stream.want(Kind::video, at(0s));
    stream.want(Kind::audio, at(0s));
    ASSERT_TRUE(eventually([&] { return stream.status().buffered_until() == forever; }));

    std::shared_ptr<const amp::Features> features;
    const auto covers = [&](Duration from, Duration to) {
        return eventually([&] {
            features = outlook.around(at(from));
            if (!features || features->loudness.points.empty()) return false;
            const auto& points = features->loudness.points;
            return points.front().time < at(from + 100ms) && points.back().time > at(to - 100ms);
        });
    };
    ASSERT_TRUE(covers(0s, 12s));
    EXPECT_LT(features->loudness.points.back().time, at(14s));
    EXPECT_FALSE(features->motion.points.empty());
    MediaTime last = MediaTime::min();
    for (const auto& [time, value] : features->loudness.points) {
        EXPECT_GT(time, std::exchange(last, time));
        if (abs(time - at(3s)) < 200ms) continue;
        EXPECT_NEAR(value, time < at(3s) ? 0 : 0.35, 0.1) << to_seconds(time);
    }
    EXPECT_TRUE(covers(15500ms, 18s));
    EXPECT_TRUE(covers(1s, 13s));
}

}  // namespace
}  // namespace tutti::test
