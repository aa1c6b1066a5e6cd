#include <map>
#include <numeric>

#include "dash/manifest/playability.h"
#include "dash/pack/pack.h"
#include "tests/player/rendering.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

using namespace dash;

/// Six seconds in three segments, whose layers are 36, 72 and 144 high.
class LayeredFilm : public testing::Test {
protected:
    LayeredFilm() {
        const Film source({.seconds = 6, .rungs = 3, .sound = ""});
        const std::string file = folder.path() / "source.mkv";
        run_ffmpeg("-i " + source.manifest() + " -map 0:v:2 -c copy", file);
        pack::pack({file, folder.path(), true}, [](double) {}, {}, {});
    }

    Stream& open(Origin::Script script = {}, abr::Algorithm algorithm = abr::Algorithm::automatic) {
        origin.emplace(folder.path(), std::move(script));
        Presentation presentation = open_presentation(origin->url("/manifest.mpd"), {}, {});
        return stream.emplace(std::move(presentation), StreamOptions{.algorithm = algorithm},
                              [this](const std::string& notice) { notices.push_back(notice); });
    }

    /// Starts the download, and waits for a request that can only follow the layers of interest.
    void buffer_until_requested(std::string_view name) {
        stream->want(Kind::video, at(0s));
        stream->want(Kind::audio, at(0s));
        ASSERT_TRUE(eventually([&] { return origin->count(name) > 0; }));
    }

    static Origin::Script answering(std::map<std::string, Origin::Reply> replies) {
        return [replies = std::move(replies)](
                   const Origin::Request& request) -> std::optional<Origin::Reply> {
            const auto reply = replies.find(request.path.substr(request.path.rfind('/') + 1));
            return reply != replies.end() ? std::optional(reply->second) : std::nullopt;
        };
    }

    TemporaryFolder folder;
    std::vector<std::string> notices;
    std::optional<Origin> origin;
    std::optional<Stream> stream;
};

TEST_F(LayeredFilm, UpgradesBufferedSegmentsAndChangesSizeWithoutLosingAFrame) {
    // The last top layer never comes, and must not be waited for.
    open(answering({{"video-2-3.m4s", {}}}), abr::Algorithm::bieb);
    buffer_until_requested("video-2-3");
    const Rendering rendering(*stream);
    EXPECT_EQ(rendering.numbers, frames(0, 150));
    EXPECT_EQ(rendering.heights.at(49), 36);
    EXPECT_EQ(rendering.heights.at(50), 144);
    EXPECT_EQ(rendering.heights.at(100), 72);
    EXPECT_EQ(origin->count("video-0-2"), 1);
    EXPECT_THAT(notices, IsEmpty());
}

TEST_F(LayeredFilm, NeverFetchesALayerWhoseLowerLayerIsMissing) {
    open(answering({{"video-1-2.m4s", Origin::reply(404)}}), abr::Algorithm::bieb);
    buffer_until_requested("video-2-3");
    const Rendering rendering(*stream);
    EXPECT_EQ(rendering.numbers, frames(0, 150));
    EXPECT_EQ(rendering.heights.at(50), 36);
    EXPECT_EQ(origin->count("video-1-2"), 1);
    EXPECT_EQ(origin->count("video-2-2"), 0);
    stream.reset();
    EXPECT_THAT(notices, ElementsAre(HasSubstr("a layer cannot be had")));
}

TEST_F(LayeredFilm, RejectsALayerOfAnotherSegment) {
    const std::string other = read_file(folder.path() / "media-1/video-1-1.m4s");
    open(answering({{"video-1-2.m4s", Origin::reply(200, other)}}), abr::Algorithm::bieb);
    buffer_until_requested("video-2-3");
    EXPECT_EQ(stream->read(Kind::video, at(2s), {})->level, 0);
    stream.reset();
    EXPECT_THAT(notices, ElementsAre(HasSubstr("does not match the one below")));
}

TEST_F(LayeredFilm, ShowsTheLayersBelowADamagedOne) {
    std::string damaged = read_file(folder.path() / "media-1/video-1-2.m4s");
    const std::size_t middle = std::midpoint(damaged.find("mdat"), damaged.size());
    damaged.replace(middle, std::string::npos, damaged.size() - middle, '\x01');
    open(answering({{"video-1-2.m4s", Origin::reply(200, damaged)}}), abr::Algorithm::bieb);
    buffer_until_requested("video-2-3");
    const Rendering rendering(*stream);
    ASSERT_EQ(rendering.numbers, frames(0, 150));
    EXPECT_EQ(rendering.heights.at(99), 36);
    EXPECT_GT(rendering.heights.at(100), 36);
}

TEST_F(LayeredFilm, DoesNotWaitForALayerThatIsNeverAnswered) {
    origin.emplace(folder.path(), answering({{"video-2-1.m4s", {}}}));
    Presentation presentation = open_presentation(origin->url("/manifest.mpd"), {}, {});
    presentation.throughput.add({1 << 30, 1s});
    stream.emplace(presentation, StreamOptions{.network = {.silence_timeout = 1h}}, Notify{});
    EXPECT_LT(stream->read(Kind::video, at(0s), {})->level, 2);
}

TEST_F(LayeredFilm, PlaysByEveryAlgorithm) {
    for (std::size_t index = 0; index < abr::algorithm_names.size(); ++index) {
        const StreamOptions options{.algorithm = static_cast<abr::Algorithm>(index)};
        EXPECT_EQ(render(folder.path() / "manifest.mpd", at(1s), options).numbers, frames(25, 150))
            << name_of(options.algorithm);
    }
}

TEST_F(LayeredFilm, LeavesOutWhatDependsOnALayerThatTheManifestLacks) {
    const std::string path = folder.path() / "manifest.mpd";
    write_file(path,
               replaced(read_file(path), "dependencyId=\"video-0\"", "dependencyId=\"gone\""));
    const Manifest manifest = inspect_manifest(path, {}, {});
    const AdaptationSet& set = manifest.periods[0].sets[0];
    EXPECT_EQ(playable_rungs(set, {}).size(), 1);
    EXPECT_THAT(obstacle(set.representations[2], set, {}).value_or(""), HasSubstr("layers below"));
}

TEST(Algorithms, ThoseForLayersAreRefusedOnAPlainLadder) {
    const Film film({.seconds = 1});
    EXPECT_THAT(
        error_of([&] { render(film.manifest(), {}, {.algorithm = abr::Algorithm::tribler}); }),
        AllOf(HasSubstr("--abr tribler"), HasSubstr("it has no layers")));
}

TEST(ScalableH264, PlaysItsBaseLayerFromRawSegmentsAndSaysWhy) {
    const Film film({.seconds = 2, .sound = ""});
    run_ffmpeg("-i " + film.manifest() +
                   " -map 0:v -c copy -bsf:v h264_mp4toannexb -f segment -segment_time 0.9 "
                   "-segment_format h264",
               film.folder() / "0-%d.svc");
    write_file(film.folder() / "svc.mpd", R"(<MPD mediaPresentationDuration="PT2S"><Period>
        <AdaptationSet mimeType="video/svc" width="64" height="36" frameRate="25">
        <SegmentTemplate duration="1" startNumber="0" media="$RepresentationID$-$Number$.svc"/>
        <Representation id="0" codecs="AVC" bandwidth="1"/>
        <Representation id="1" codecs="SVC" bandwidth="2" dependencyId="0"/>
        </AdaptationSet></Period></MPD>)");
    const Origin origin(film.folder());
    std::vector<std::string> notices;
    Stream stream(open_presentation(origin.url("/svc.mpd"), {}, {}), {},
                  [&](const std::string& notice) { notices.push_back(notice); });
    EXPECT_EQ(Rendering(stream).numbers, frames(0, 50));
    EXPECT_EQ(origin.count("/1-"), 0);
    EXPECT_THAT(notices,
                ElementsAre(AllOf(HasSubstr("only the base layer"), HasSubstr("H.264/SVC"))));
}

}  // namespace
}  // namespace tutti::test
