#include "dash/manifest/locate.h"
#include "dash/manifest/parser.h"
#include "dash/manifest/selection.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash;

Manifest parse(std::string_view inside,
               std::string_view attributes = "mediaPresentationDuration='PT1M'") {
    return parse_manifest(
        fmt::format("<MPD xmlns='urn:mpeg:dash:schema:mpd:2011' {}>{}</MPD>", attributes, inside),
        "http://host/films/a.mpd");
}

Manifest parse_video(std::string_view inside) {
    return parse(fmt::format(
        "<Period><AdaptationSet mimeType='video/mp4'>{}</AdaptationSet></Period>", inside));
}

const Representation& first_rung(const Manifest& manifest) {
    return manifest.periods.front().sets.front().representations.front();
}

/// "url start-end" of the segment at a time.
std::string segment_at(const Manifest& manifest, Duration time) {
    const auto found = locate(manifest.periods.front(), first_rung(manifest), at(time));
    return found ? fmt::format("{} {}-{}", found->resource.url, to_seconds(found->start),
                               to_seconds(found->end))
                 : "none";
}

TEST(Manifest, NumbersSegmentsOfAFixedDuration) {
    const auto manifest = parse_video(
        "<SegmentTemplate duration='4' startNumber='10' media='$Number$.m4s'/><Representation/>");
    EXPECT_EQ(segment_at(manifest, 3900ms), "10.m4s 0-4");
    EXPECT_EQ(segment_at(manifest, 4s), "11.m4s 4-8");
    EXPECT_EQ(segment_at(manifest, 59s), "24.m4s 56-60");
    EXPECT_EQ(segment_at(manifest, 60s), "none");
}

TEST(Manifest, AddressesATimelineByItsOwnTime) {
    const auto manifest = parse_video(R"(
        <SegmentTemplate timescale='10' presentationTimeOffset='500' media='$Time$-$Number$'>
          <SegmentTimeline><S t='500' d='20' r='1'/><S t='560' d='15'/></SegmentTimeline>
        </SegmentTemplate><Representation/>)");
    EXPECT_EQ(segment_at(manifest, 3s), "520-2 2-4");
    EXPECT_EQ(segment_at(manifest, 5s), "560-3 6-7.5");
    EXPECT_EQ(segment_at(manifest, 8s), "none");
}

TEST(Manifest, RepeatsToThePeriodsEndAndNumbersPartialSegments) {
    const auto manifest =
        parse_video(R"(<SegmentTemplate media='$Number%03d$.$SubNumber$'><SegmentTimeline>
        <S t='0' d='4' n='7' k='2' r='-1'/></SegmentTimeline></SegmentTemplate><Representation/>)");
    EXPECT_EQ(segment_at(manifest, 1s), "007.1 0-2");
    EXPECT_EQ(segment_at(manifest, 59s), "021.2 58-60");
    EXPECT_EQ(segment_at(manifest, 60s), "none");
}

TEST(Manifest, HandsItsQueryOnWhereAsked) {
    const auto manifest = parse_manifest(R"(<MPD><Period><AdaptationSet mimeType='video/mp4'>
        <EssentialProperty schemeIdUri='urn:mpeg:dash:urlparam:2014'><UrlQueryInfo useMPDUrlQuery='true' queryTemplate='t=$query:token$'/></EssentialProperty>
        <Representation/></AdaptationSet></Period></MPD>)",
                                         "http://host/a.mpd?x=1&token=abc");
    EXPECT_EQ(first_rung(manifest).addressing.query, "t=abc");
    EXPECT_NE(select(manifest.periods[0], {}).video, nullptr);
}

TEST(Manifest, ListsSegmentsWithRanges) {
    const auto manifest = parse_video(R"(<Representation><SegmentList duration='2'>
        <Initialization range='0-99'/><SegmentURL media='a' mediaRange='100-199'/><SegmentURL media='b'/>
        </SegmentList></Representation>)");
    EXPECT_EQ(initialization_of(first_rung(manifest)), (Resource{"", ByteRange{0, 99}}));
    EXPECT_EQ(locate(manifest.periods[0], first_rung(manifest), at(1s))->resource,
              (Resource{"a", ByteRange{100, 199}}));
    EXPECT_EQ(segment_at(manifest, 2s), "b 2-4");
    EXPECT_EQ(segment_at(manifest, 4s), "none");
}

TEST(Manifest, InheritsFromEveryLevel) {
    const auto manifest = parse(R"(<BaseURL>../cdn/</BaseURL><BaseURL>http://backup/</BaseURL>
        <Period><BaseURL>one/</BaseURL><SegmentTemplate timescale='1000' duration='2000' initialization='$RepresentationID$.mp4'/>
          <AdaptationSet codecs='avc1.64001f' height='360'><SegmentTemplate media='$Bandwidth$/$Number$'/>
            <Representation id='high' bandwidth='900' height='720'/>
            <Representation id='low' bandwidth='300'><BaseURL>small/</BaseURL><SegmentTemplate startNumber='0'/></Representation>
          </AdaptationSet></Period>)");
    const Representation& low = first_rung(manifest);
    EXPECT_THAT(low.base_urls,
                ElementsAre("http://host/cdn/one/small/", "http://backup/one/small/"));
    EXPECT_EQ(low.height, 360);
    EXPECT_EQ(initialization_of(low)->url, "low.mp4");
    EXPECT_EQ(segment_at(manifest, 2s), "300/1 2-4");
    EXPECT_EQ(manifest.periods[0].sets[0].representations[1].height, 720);
}

TEST(Manifest, PeriodsFollowEachOther) {
    const auto manifest = parse("<Period duration='PT10S'/><Period/><Period start='PT25.5S'/>",
                                "mediaPresentationDuration='P0Y0M0DT1H0M1S'");
    EXPECT_EQ(manifest.periods[1].start, at(10s));
    EXPECT_EQ(manifest.periods[1].end, at(25500ms));
    EXPECT_EQ(manifest.end(), at(3601s));
    EXPECT_EQ(period_at(manifest, at(10s)), &manifest.periods[1]);
}

TEST(Manifest, PrefersTheMainSetOfEachKind) {
    const auto manifest = parse(R"(<Period>
        <AdaptationSet mimeType='image/jpeg' height='90'><Representation/></AdaptationSet>
        <AdaptationSet mimeType='application/mp4' codecs='stpp'><Representation/></AdaptationSet>
        <AdaptationSet contentType='audio' lang='de'><Representation/></AdaptationSet>
        <AdaptationSet lang='en'><Role value='main'/><Representation codecs='mp4a.40.2'/></AdaptationSet></Period>)");
    EXPECT_EQ(select(manifest.periods[0], {}).audio->language, "en");
    EXPECT_FALSE(offers(manifest, Kind::video));
}

TEST(Manifest, ErrorsNameTheFileAndTheFault) {
    EXPECT_THAT(error_of([] { parse_video("<Representation bandwidth='fast'/>"); }),
                AllOf(HasSubstr("http://host/films/a.mpd"),
                      HasSubstr("Representation@bandwidth is \"fast\"")));
    EXPECT_THAT(error_of([] { parse_video("<SegmentTemplate timescale='0'/>"); }),
                HasSubstr("timescale"));
    EXPECT_THAT(error_of([] { parse("<Period/>", "mediaPresentationDuration='90'"); }),
                HasSubstr("not a duration"));
    EXPECT_THAT(error_of([] { parse(""); }), HasSubstr("no Period"));
    EXPECT_THAT(error_of([] { parse("<Period>"); }), HasSubstr("line 1"));
}

}  // namespace
}  // namespace tutti::test
