#include "base/text.h"

#include "base/date_time.h"
#include "base/xml.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

TEST(Text, PrintableKeepsAnyScriptAndDisarmsTheRest) {
    EXPECT_EQ(printable("Zoë 日本 🎬"), "Zoë 日本 🎬");
    EXPECT_EQ(printable("a\x1b[2Jb\nc"), "a\uFFFD[2Jb\uFFFDc");
    EXPECT_EQ(printable("\xC2\x9B|\xFF|\xC0\x80|\xE6\x97"),
              "\uFFFD|\uFFFD|\uFFFD\uFFFD|\uFFFD\uFFFD");
}

TEST(Text, PrintableCutsBetweenCharacters) {
    EXPECT_EQ(printable("日本語", 7), "日本");
}

TEST(Text, NumbersMustBeWholeAndInRange) {
    EXPECT_EQ(parse_number<int>(" +42 "), 42);
    EXPECT_FALSE(parse_number<int>("42x"));
    EXPECT_FALSE(parse_number<std::uint16_t>("65536"));
    EXPECT_FALSE(parse_number<int>(""));
}

TEST(Text, PercentEncodingRoundTrips) {
    EXPECT_EQ(percent_encoded("a b/é%", "/"), "a%20b/%C3%A9%25");
    EXPECT_EQ(percent_decoded("a%20b/%C3%A9%25"), "a b/é%");
    EXPECT_EQ(percent_decoded("100%zz%4"), "100%zz%4");
}

TEST(Text, ClockTextShowsHoursOnlyWhenThereAreAny) {
    EXPECT_EQ(clock_text(65s), "1:05");
    EXPECT_EQ(clock_text(3725s), "1:02:05");
}

TEST(DateTime, ReadsZonesAndFractions) {
    const UtcTime moment{1'406'410'372s};
    EXPECT_EQ(parse_date_time("2014-07-26T21:32:52"), moment);
    EXPECT_EQ(parse_date_time("2014-07-26T23:32:52.25+02:00"), moment + 250ms);
    EXPECT_EQ(parse_date_time("2014-07-26T16:02:52-0530"), moment);
    EXPECT_FALSE(parse_date_time("2014-02-30T00:00:00Z"));
    EXPECT_EQ(date_time_text(std::chrono::sys_seconds{1'406'410'372s}), "2014-07-26T21:32:52Z");
}

TEST(Xml, TextStaysText) {
    const std::string hostile = "</a><b x=\"1\">&amp;";
    const auto written = xml::Document::with_root("root");
    written.root().append("a", hostile).set_attribute("k", hostile);
    const auto read = xml::Document::parse(written.to_string());
    EXPECT_EQ(read.root().child("a")->text(), hostile);
    EXPECT_EQ(read.root().child("a")->attribute("k"), hostile);
}

TEST(Xml, OnlyItsOwnEntitiesAreExpanded) {
    EXPECT_EQ(xml::Document::parse("<r>y&lt;</r>").root().text(), "y<");
    EXPECT_THROW(xml::Document::parse(R"(<!DOCTYPE r [<!ENTITY e "secret">]><r>&e;</r>)"), Error);
}

}  // namespace
}  // namespace tutti::test
