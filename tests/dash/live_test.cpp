#include "dash/live/unlisted.h"
#include "dash/manifest/parser.h"
#include "dash/media/boxes.h"
#include "dash/stream.h"
#include "tests/player/rendering.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

using namespace dash;

/// A stream that began in 2001, so that the local clock is of no use.
std::string live(std::string_view attributes, std::string_view inside) {
    return fmt::format(
        "<MPD type='dynamic' availabilityStartTime='2001-01-01T00:00:00Z' {}>{}</MPD>", attributes,
        inside);
}

std::string period(std::string_view attributes, std::string_view addressing,
                   std::string_view timeline = {}) {
    return fmt::format(
        R"(<Period {}><AdaptationSet codecs='avc1'><Representation id='0'><SegmentTemplate initialization='init-stream0.m4s'
        media='chunk-stream0-$Number%05d$.m4s' {}>{}</SegmentTemplate></Representation></AdaptationSet></Period>)",
        attributes, addressing,
        timeline.empty() ? "" : fmt::format("<SegmentTimeline>{}</SegmentTimeline>", timeline));
}

/// Two rungs, whose timelines list so many segments of one second.
std::string uneven_period(int lower, int upper) {
    const auto rung = [](int id, int segments) {
        return fmt::format(
            R"(<Representation id='{0}' bandwidth='1{0}'><SegmentTemplate initialization='init-stream{0}.m4s'
            media='chunk-stream{0}-$Number%05d$.m4s'><SegmentTimeline><S t='0' d='1' r='{1}'/>
            </SegmentTimeline></SegmentTemplate></Representation>)",
            id, segments - 1);
    };
    return "<Period><AdaptationSet codecs='avc1'>" + rung(0, lower) + rung(1, upper) +
           "</AdaptationSet></Period>";
}

std::string clock_at(std::string_view seconds) {
    return fmt::format(
        "<UTCTiming schemeIdUri='urn:mpeg:dash:utc:direct:2014' value='2001-01-01T00:00:{}Z'/>",
        seconds);
}

std::string extent_at(Duration edge, const std::string& text) {
    const Extent extent = extent_of(parse_manifest(text, ""), at(edge));
    return fmt::format("{} {} {}", to_seconds(extent.first), to_seconds(extent.entry),
                       to_seconds(extent.last));
}

TEST(LiveExtent, KeepsASafeDistanceFromBothEnds) {
    const std::string regular = period("", "duration='2'");
    EXPECT_EQ(extent_at(100s, live("timeShiftBufferDepth='PT30S'", regular)), "72 92 96");
    EXPECT_EQ(extent_at(100s, live("suggestedPresentationDelay='PT20S'", regular)), "0 80 96");
    EXPECT_EQ(extent_at(100s, live("suggestedPresentationDelay='PT1S'", regular)), "0 96 96");
    EXPECT_EQ(extent_at(1s, live("", regular)), "0 0 0");
}

TEST(LiveExtent, ComesCloserWithChunksAndFollowsALaggingTimeline) {
    const std::string target = "<ServiceDescription><Latency target='2000'/></ServiceDescription>";
    EXPECT_EQ(
        extent_at(100s, live("", target + period("", "duration='2' availabilityTimeOffset='1.8'"))),
        "0 98 98.5");
    EXPECT_EQ(extent_at(100s, live("", period("", "", "<S t='40' d='2' r='9'/>"))), "40 54 58");
}

TEST(LiveExtent, GoesByTheRungThatListsMost) {
    EXPECT_EQ(extent_at(100s, live("", uneven_period(19, 20))), "0 16 18");
    EXPECT_EQ(extent_at(100s, live("", uneven_period(20, 19))), "0 16 18");
}

TEST(LiveTimeline, ASegmentIsNotExpectedBeforeItsEnd) {
    const Manifest manifest =
        parse_manifest(live("", period("", "", "<S t='0' d='2' r='4'/>")), "");
    const Representation& rung = manifest.periods[0].sets[0].representations[0];
    EXPECT_EQ(expected_listing(rung, at(10s)), at(12s));
    EXPECT_EQ(expected_listing(rung, at(12s)), at(14s));  // after one that was anticipated
}

TEST(LiveExtent, PositionsSurviveARestatedStaticManifest) {
    const Manifest before =
        parse_manifest(live("", period("id='p' start='PT10S'", "duration='2'")), "");
    Manifest after = parse_manifest(
        "<MPD>" + period("id='p' duration='PT20S'", "duration='2' presentationTimeOffset='90'") +
            "</MPD>",
        "");
    align_to(before, after);
    EXPECT_EQ(after.start(), at(100s));
    EXPECT_EQ(after.end(), at(120s));
}

TEST(OriginClock, AsksEachSourceInTurnAndThenTheDateHeader) {
    const Origin origin({}, [](const Origin::Request& request) {
        if (request.path == "/down") return Origin::reply(500);
        return Origin::reply(200, request.path == "/iso" ? "2001-01-01T00:00:07.5Z\n" : "",
                             "Date: Mon, 01 Jan 2001 00:00:09 GMT\r\n");
    });
    const auto seconds_by = [&](const std::vector<Descriptor>& clocks) {
        const Response manifest{
            .url = origin.url("/a.mpd"),
            .headers = {{"date", "Mon, 01 Jan 2001 00:00:11 GMT"}, {"age", "2"}}};
        return to_seconds(read_origin_clock({.clocks = clocks}, manifest, {}, {}).utc -
                          *parse_date_time("2001-01-01T00:00:00Z"));
    };
    EXPECT_EQ(seconds_by({{"urn:mpeg:dash:utc:http-xsdate:2014", "down"},
                          {"urn:mpeg:dash:utc:http-iso:2014", "down iso"}}),
              7.5);
    EXPECT_EQ(seconds_by({{"urn:mpeg:dash:utc:http-head:2014", "head"}}), 9);
    EXPECT_EQ(seconds_by({{"urn:mpeg:dash:utc:ntp:2014", "127.0.0.1"}}), 13);
}

TEST(LiveStream, FollowsRefreshesALocationANewPeriodAndTheEnd) {
    const Film film({.sound = ""});
    const std::string refreshed = "minimumUpdatePeriod='PT1H'";
    const std::string first = period("id='a' start='PT0S'", "", "<S t='0' d='1' r='1'/>");
    const auto second = [](const char* timeline) {
        return period("id='b' start='PT2S'", "startNumber='3' presentationTimeOffset='2'",
                      timeline);
    };
    write_file(film.folder() / "1.mpd",
               live(refreshed, "<Location>2.mpd</Location>" +
                                   period("id='a' start='PT0S'", "", "<S t='0' d='1'/>") +
                                   clock_at("05")));
    write_file(film.folder() / "2.mpd",
               live(refreshed, "<Location>3.mpd</Location>" + first + second("<S t='2' d='1'/>")));
    write_file(film.folder() / "3.mpd", "<MPD mediaPresentationDuration='PT4S'>" + first +
                                            second("<S t='2' d='1' r='1'/>") + "</MPD>");
    const Origin origin(film.folder());
    EXPECT_EQ(render(origin.url("/1.mpd")).numbers, frames(0, 100));
    EXPECT_EQ(origin.count(".mpd"), 3);
}

TEST(LiveStream, DoesNotWaitForARungThatIsListedASegmentLate) {
    const Film film({.rungs = 2, .sound = ""});
    write_file(film.manifest(), live("", uneven_period(3, 2) + clock_at("03")));
    const auto height_of_third = [&] {
        Stream stream(open_presentation(film.manifest(), {}, {}),
                      {.algorithm = abr::Algorithm::rate}, {});
        return stream.read(Kind::video, at(2s), {})->samples.codec->height;
    };
    EXPECT_EQ(height_of_third(), 72);
    std::filesystem::remove(film.segment(1, 3));
    EXPECT_EQ(height_of_third(), 36);
}

TEST(LiveStream, AsksForNothingBeforeItsTimeAndAgainForWhatIsLate) {
    const Film film({.sound = ""});
    write_file(film.manifest(), live("mediaPresentationDuration='PT4S'",
                                     period("", "duration='1'") + clock_at("02.5")));
    const WallTime before = WallClock::now();
    int refusals = 5;
    const Origin origin(
        film.folder(), [&](const Origin::Request& request) -> std::optional<Origin::Reply> {
            if (!request.path.ends_with("00004.m4s")) return std::nullopt;
            EXPECT_GE(WallClock::now() - before, 1500ms);  // a slow machine only makes it later
            return refusals-- > 0 ? std::optional(Origin::reply(404)) : std::nullopt;
        });
    EXPECT_EQ(render(origin.url("/film.mpd")).numbers, frames(0, 100));
}

TEST(LiveStream, DeliversChunksBeforeTheirSegmentIsComplete) {
    const Film film({.sound = "", .muxer = "-streaming 1"});
    // By the manifest the segment takes an hour, and may be asked for all that time.
    write_file(
        film.manifest(),
        live("", period("", "duration='3600' availabilityTimeOffset='3600'") + clock_at("01")));
    const std::string whole = read_file(film.segment(0, 1));
    const std::size_t half = whole_fragments(as_bytes(whole).first(whole.size() * 3 / 4)) + 10;
    std::atomic<bool> released = false;
    const auto chunk = [](const std::string& bytes) {
        return fmt::format("{:x}\r\n{}\r\n", bytes.size(), bytes);
    };
    const Origin origin(
        film.folder(), [&](const Origin::Request& request) -> std::optional<Origin::Reply> {
            if (!request.path.ends_with("00001.m4s")) return std::nullopt;
            auto rest = [&, left = chunk(whole.substr(half)) + chunk("")]() mutable {
                eventually([&] { return released.load(); });
                return std::exchange(left, {});
            };
            return {{"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n" +
                         chunk(whole.substr(0, half)),
                     false, rest}};
        });
    Stream stream(open_presentation(origin.url("/film.mpd"), {}, {}),
                  {.network = {.silence_timeout = 1h}}, {});
    std::size_t packets = 0;
    for (MediaTime time; time < at(1h); released = true) {
        const SegmentPtr piece = stream.read(Kind::video, time, {});
        packets += piece->samples.packets.size();
        time = piece->end;
        EXPECT_TRUE(released || packets < 25);
    }
    EXPECT_EQ(packets, 25);
}

TEST(LiveStream, EndsWithAnErrorWhenTheEncoderHasStopped) {
    const Film film({.sound = ""});
    write_file(film.manifest(), live("minimumUpdatePeriod='PT1S'",
                                     period("", "", "<S t='0' d='1'/>") + clock_at("05")));
    EXPECT_THAT(
        error_of([&] { render(film.manifest(), {}, {.retry = {.outage_patience = 100ms}}); }),
        HasSubstr("has stopped"));
}

}  // namespace
}  // namespace tutti::test
