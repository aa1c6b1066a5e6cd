#include "dash/stream.h"

#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/film.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

using namespace dash;

class Streaming : public testing::Test {
protected:
    Stream& open(Origin::Script script = {}, const StreamOptions& options = {}) {
        origin.emplace(film.folder(), std::move(script));
        return stream.emplace(open_presentation(origin->url("/film.mpd"), {}, {}), options,
                              [this](const std::string& notice) { notices.push_back(notice); });
    }

    static Origin::Script spoil(const std::string& name, const Origin::Reply& reply, int times) {
        return [=](const Origin::Request& request) mutable {
            return request.path.find(name) != std::string::npos && times-- > 0
                       ? std::optional(reply)
                       : std::nullopt;
        };
    }

    Film film{{.seconds = 12, .sound = ""}};
    std::vector<std::string> notices;
    std::optional<Origin> origin;
    std::optional<Stream> stream;
};

TEST_F(Streaming, DeliversPacketsOnTheFilmsTimeline) {
    const SegmentPtr segment = open().read(Kind::video, at(3500ms), {});
    EXPECT_EQ(segment->start, at(3s));
    EXPECT_EQ(segment->samples.first_key_time(), at(3s));
    EXPECT_EQ(segment->samples.packets.size(), 25);
    EXPECT_EQ(origin->count("-00001"), 0);
}

TEST_F(Streaming, DownloadsNoFartherThanTheBoundInSeconds) {
    open({}, {.buffer_ahead = 4s}).read(Kind::video, at(0s), {});
    stream->read(Kind::audio, at(0s), {});
    ASSERT_TRUE(eventually([&] { return stream->status().buffered_until() >= at(4s); }));
    stream->set_playhead(at(2s));
    ASSERT_TRUE(eventually([&] { return stream->status().buffered_until() >= at(6s); }));
    stream.reset();
    EXPECT_EQ(origin->count("chunk"), 6);
}

TEST_F(Streaming, DownloadsOnlyWhatPlaybackNeedsOnceOutOfBytes) {
    open({}, {.buffer_bytes = 1}).read(Kind::video, at(0s), {});
    stream->read(Kind::audio, at(0s), {});
    ASSERT_TRUE(eventually([&] { return stream->status().buffered_until() >= at(2s); }));
    stream->read(Kind::video, at(3s), {});
    stream->set_playhead(at(3s));
    ASSERT_TRUE(eventually([&] { return stream->status().buffered_until() >= at(5s); }));
    EXPECT_THAT(stream->peek(Kind::video, at(0s), at(2s)), IsEmpty());
    stream.reset();
    EXPECT_EQ(origin->count("chunk"), 4);
}

TEST_F(Streaming, ASeekCancelsTheDownloadThatItMakesUseless) {
    open(spoil("-00002", {}, 1), {.network = {.silence_timeout = 1h}})
        .read(Kind::video, at(0s), {});
    ASSERT_TRUE(eventually([&] { return origin->count("-00002") == 1; }));
    EXPECT_EQ(stream->read(Kind::video, at(9s), {})->samples.first_key_time(), at(9s));
}

TEST_F(Streaming, RetriesABrokenSegment) {
    EXPECT_EQ(open(spoil("-00001", Origin::reply(200, "rubbish"), 2))
                  .read(Kind::video, at(0s), {})
                  ->samples.packets.size(),
              25);
    EXPECT_THAT(notices, IsEmpty());
}

TEST_F(Streaming, SkipsASegmentThatStaysBroken) {
    const std::string whole = read_file(film.segment(0, 2));
    write_file(film.segment(0, 2), whole.substr(0, whole.size() - 100));
    EXPECT_THAT(open().read(Kind::video, at(1s), {})->samples.packets, IsEmpty());
    EXPECT_EQ(stream->read(Kind::video, at(2s), {})->samples.packets.size(), 25);
    EXPECT_EQ(origin->count("-00002"), 3);
    EXPECT_THAT(notices, ElementsAre(AllOf(HasSubstr("skipping the picture from 0:01 to 0:02"),
                                           HasSubstr("chunk-stream0-00002.m4s"))));
}

constexpr RetryPolicy hasty{.first_delay = 1ms, .longest_delay = 1ms};
const Origin::Reply half_an_answer{"HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\nhalf", true};

TEST_F(Streaming, OutlastsAnOutageWithoutSkippingAndSaysSoOnce) {
    for (const Origin::Reply& reply :
         {Origin::Reply{"", true}, Origin::reply(503), half_an_answer}) {
        int left = 20;
        const auto outage = [&](const Origin::Request& request) {
            const bool begun = left < 20 || request.path.ends_with("00002.m4s");
            return begun && left-- > 0 ? std::optional(reply) : std::nullopt;
        };
        open(outage, {.retry = hasty}).read(Kind::video, at(0s), {});
        EXPECT_EQ(stream->read(Kind::video, at(1s), {})->samples.packets.size(), 25);
        stream.reset();
        origin.reset();
        EXPECT_THAT(std::exchange(notices, {}), ElementsAre(HasSubstr("server is away")));
    }
}

TEST_F(Streaming, TakesALinkThatPassesOnlySingleBytesForAnOutage) {
    int left = 20;
    const auto narrow = [&](const Origin::Request& request) -> std::optional<Origin::Reply> {
        const bool is_short = request.head.find("Range: bytes=0-0") != std::string::npos;
        const bool begun = left < 20 || request.path.ends_with("00002.m4s");
        if (is_short || !begun || left-- <= 0) return std::nullopt;
        return half_an_answer;
    };
    open(narrow, {.retry = hasty}).read(Kind::video, at(0s), {});
    EXPECT_EQ(stream->read(Kind::video, at(1s), {})->samples.packets.size(), 25);
    stream.reset();
    origin.reset();
    EXPECT_THAT(notices, ElementsAre(HasSubstr("server is away")));
}

TEST_F(Streaming, SkipsTheOneSegmentThatAlwaysBreaksOff) {
    open(spoil("-00002", half_an_answer, 999), {.retry = hasty}).read(Kind::video, at(0s), {});
    EXPECT_THAT(stream->read(Kind::video, at(1s), {})->samples.packets, IsEmpty());
    EXPECT_THAT(notices, ElementsAre(AllOf(HasSubstr("skipping"), HasSubstr("broke off"))));
}

TEST_F(Streaming, TellsOneFailingSegmentFromAnOutage) {
    open(spoil("-00002", Origin::reply(500), 999), {.retry = hasty}).read(Kind::video, at(0s), {});
    EXPECT_THAT(stream->read(Kind::video, at(1s), {})->samples.packets, IsEmpty());
    EXPECT_THAT(notices, ElementsAre(HasSubstr("skipping")));
}

TEST_F(Streaming, SkipsFailingSegmentsThatAreNeighbours) {
    const auto failing = [](const Origin::Request& request) {
        for (const char* name : {"-00002.m4s", "-00003.m4s", "-00011.m4s", "-00012.m4s"}) {
            if (request.path.ends_with(name)) return std::optional(Origin::reply(500));
        }
        return std::optional<Origin::Reply>();
    };
    open(failing, {.retry = hasty}).read(Kind::video, at(0s), {});
    for (const Duration time : {1s, 2s, 10s})
        EXPECT_THAT(stream->read(Kind::video, at(time), {})->samples.packets, IsEmpty());
    EXPECT_EQ(stream->read(Kind::video, at(3s), {})->samples.packets.size(), 25);
}

TEST(FailingRung, IsNoOutageWhileAnotherWorks) {
    for (const char* muxer : {"", "-single_file 1"}) {
        const Film film({.rungs = 2, .sound = "", .muxer = muxer});
        const Origin origin(film.folder(), [](const Origin::Request& request) {
            return request.path.find("stream1") != std::string::npos
                       ? std::optional(Origin::reply(503))
                       : std::nullopt;
        });
        Presentation presentation = open_presentation(origin.url("/film.mpd"), {}, {});
        presentation.throughput.add({1 << 30, 1s});
        Stream stream(presentation, {.retry = hasty},
                      [](const std::string& notice) { ADD_FAILURE() << notice; });
        EXPECT_EQ(stream.read(Kind::video, at(0s), {})->samples.codec->height, 36);
        EXPECT_GT(origin.count("stream1"), 0);
    }
}

TEST_F(Streaming, GivesUpOnAnOutageInTheEnd) {
    const auto outage = [](const Origin::Request& request) {
        return request.path.starts_with("/chunk") && !request.path.ends_with("00001.m4s")
                   ? std::optional(Origin::reply(503))
                   : std::nullopt;
    };
    open(outage, {.retry = {.first_delay = 1ms, .outage_patience = 50ms}})
        .read(Kind::video, at(0s), {});
    EXPECT_THAT(error_of([&] { stream->read(Kind::video, at(1s), {}); }),
                AllOf(HasSubstr("giving up"), HasSubstr("503")));
}

TEST_F(Streaming, FailsOverToTheNextBaseUrlAndStaysThere) {
    const Origin first({}, [](const Origin::Request&) { return Origin::reply(500); });
    write_file(
        film.manifest(),
        replaced(read_file(film.manifest()), "<Period",
                 fmt::format("<BaseURL>{}</BaseURL><BaseURL>./</BaseURL><Period", first.url("/"))));
    open().read(Kind::video, at(0s), {});
    EXPECT_EQ(stream->read(Kind::video, at(5s), {})->samples.packets.size(), 25);
    EXPECT_EQ(first.count("/"), 1);
    EXPECT_THAT(notices, IsEmpty());
}

TEST_F(Streaming, ResolvesAgainstTheRedirectedAddress) {
    const Origin media(film.folder());
    open(spoil("film.mpd",
               Origin::reply(302, "", fmt::format("Location: {}\r\n", media.url("/film.mpd"))), 1))
        .read(Kind::video, at(0s), {});
    stream.reset();
    EXPECT_EQ(origin->requests().size(), 1);
    EXPECT_EQ(media.count("-00001"), 1);
}

TEST_F(Streaming, ARemoteManifestCannotReadAFile) {
    write_file(film.manifest(), replaced(read_file(film.manifest()), "<Period",
                                         fmt::format("<BaseURL>file://{}/</BaseURL><Period",
                                                     film.folder().string())));
    EXPECT_THAT(error_of([&] { open().read(Kind::video, at(0s), {}); }),
                HasSubstr("may not name the local file"));
}

TEST(Abandoning, GivesUpADownloadThatWouldBeLateForALowerRung) {
    const Film film({.rungs = 2, .sound = ""});
    const Origin origin(
        film.folder(), [](const Origin::Request& request) -> std::optional<Origin::Reply> {
            if (!request.path.ends_with("stream1-00001.m4s")) return std::nullopt;
            const auto trickle = [] {
                std::this_thread::sleep_for(20ms);
                return "x";
            };
            return {{"HTTP/1.1 200 OK\r\nContent-Length: 9000000\r\n\r\n", true, trickle}};
        });
    Presentation presentation = open_presentation(origin.url("/film.mpd"), {}, {});
    presentation.throughput.add({1 << 30, 1s});
    Stream stream(presentation, {}, {});
    EXPECT_EQ(stream.read(Kind::video, at(0s), {})->samples.codec->height, 36);
    EXPECT_EQ(origin.count("stream1-00001"), 1);
}

TEST(Abandoning, GivesUpARequestThatIsNeverAnswered) {
    const Film film({.rungs = 2, .sound = ""});
    for (const char* name : {"init-stream1.m4s", "stream1-00001.m4s"}) {
        const Origin origin(film.folder(), [name](const Origin::Request& request) {
            return request.path.ends_with(name) ? std::optional(Origin::Reply{}) : std::nullopt;
        });
        Presentation presentation = open_presentation(origin.url("/film.mpd"), {}, {});
        presentation.throughput.add({1 << 30, 1s});
        Stream stream(presentation, {.network = {.silence_timeout = 1h}}, {});
        EXPECT_EQ(stream.read(Kind::video, at(0s), {})->samples.codec->height, 36);
    }
}

TEST_F(Streaming, TriesSubtitlesAgainAndComplainsOnce) {
    write_file(film.folder() / "a.vtt", "WEBVTT\n\n00:01.000 --> 00:02.000\nhello\n");
    write_file(film.manifest(),
               replaced(read_file(film.manifest()), "</Period>",
                        "<AdaptationSet mimeType='text/vtt'><Representation><BaseURL>a.vtt"
                        "</BaseURL></Representation></AdaptationSet></Period>"));
    open(spoil("a.vtt", Origin::reply(404), 10),
         {.retry = hasty, .preferences = {.subtitles = Subtitles::on}});
    EXPECT_EQ(stream->read(Kind::text, at(0s), {})->samples.packets.size(), 1);
    EXPECT_THAT(notices, ElementsAre(HasSubstr("without subtitles")));
}

TEST(ChangeOfSound, GoesBackIfTheNewTrackCannotBeHad) {
    const Film film;
    write_file(film.manifest(),
               replaced(read_file(film.manifest()), "</Period>",
                        "<AdaptationSet id='9' lang='de' "
                        "codecs='mp4a'><Representation><SegmentTemplate duration='1' "
                        "initialization='gone' "
                        "media='gone$Number$'/></Representation></AdaptationSet></Period>"));
    std::vector<std::string> notices;
    {
        Stream stream(open_presentation(film.manifest(), {}, {}), {.retry = hasty},
                      [&](const std::string& notice) { notices.push_back(notice); });
        stream.read(Kind::audio, at(0s), {});
        ASSERT_THAT(stream.set_preferences({.audio = {{"de"}}}), ElementsAre(Kind::audio));
        EXPECT_THAT(stream.read(Kind::audio, at(1500ms), {})->samples.packets, Not(IsEmpty()));
        EXPECT_THAT(stream.preferences().audio.languages, IsEmpty());
    }
    EXPECT_THAT(notices, ElementsAre(HasSubstr("sound track cannot be had")));
}

TEST_F(Streaming, PutsASegmentWithWrongTimestampsWhereTheManifestSays) {
    write_file(film.segment(0, 2), read_file(film.segment(0, 11)));
    EXPECT_EQ(open().read(Kind::video, at(1s), {})->samples.first_key_time(), at(1s));
    EXPECT_EQ(stream->read(Kind::video, at(2s), {})->samples.first_key_time(), at(2s));
}

}  // namespace
}  // namespace tutti::test
