#include "base/encoding.h"
#include "dash/manifest/parser.h"
#include "dash/presentation.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/origin.h"
#include "tests/support/process.h"

namespace tutti::test {
namespace {

using namespace dash;

std::string refusal(const std::string& text) {
    return error_of([&] { parse_manifest(text, "http://host/a.mpd"); });
}

TEST(ManifestSpelling, EveryFormReadsLikeTheCleanOne) {
    const std::string clean =
        "<?xml version='1.0' encoding='UTF-8'?>\n<MPD "
        "xmlns='urn:mpeg:dash:schema:mpd:2011'>\n<Period id='caf\u00E9'/>\n</MPD>\n";
    const std::string latin = replaced(clean, "\u00E9", "\xE9");
    const auto widened = [&latin](bool big_endian) {
        std::string wide;
        for (const char c : latin) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
        return wide;
    };
    for (const std::string& text :
         {"\xEF\xBB\xBF" + clean, "\xFF\xFE" + widened(false), "\xFE\xFF" + widened(true),
          widened(false), latin, replaced(latin, "UTF-8", "ISO-8859-1"),
          replaced(clean, "UTF-8", "UTF-16"), replaced(clean, "\n", "\r\n"), "\n\n  " + clean,
          replaced(clean, "dash:schema:mpd", "DASH:schema:MPD"),
          replaced(clean, "<Period", "<x:y/><m:Period a:b='1'")}) {
        EXPECT_EQ(parse_manifest(text, "").periods.at(0).id, "caf\u00E9") << text;
    }
    EXPECT_EQ(parse_manifest(replaced(latin, "UTF-8", "ISO-8859-5"), "").periods.at(0).id,
              "caf\u0449");
}

TEST(BadManifest, OtherFormatsAreNamed) {
    EXPECT_THAT(refusal("\n<!DOCTYPE html><p>Log in<br>"), HasSubstr("an HTML page"));
    EXPECT_THAT(refusal("\xEF\xBB\xBF#EXTM3U\n#EXT-X-VERSION:3"), HasSubstr("an HLS playlist"));
    EXPECT_THAT(refusal(""), HasSubstr("empty"));
}

TEST(BadManifest, EntitiesAreRefused) {
    EXPECT_THAT(refusal("<!DOCTYPE MPD [<!ENTITY e SYSTEM "
                        "'file:///dev/zero'>]><MPD><Period>&e;</Period></MPD>"),
                HasSubstr("entities"));
}

TEST(BadManifest, LimitsAreStated) {
    const auto times = [](int count, const std::string& text) {
        return replaced(std::string(static_cast<std::size_t>(count), '.'), ".", text);
    };
    EXPECT_THAT(refusal("<MPD>" + times(300, "<a>") + times(300, "</a>") + "</MPD>"),
                HasSubstr("limit of 256"));
    EXPECT_THAT(refusal("<MPD><BaseURL>" + times(20000, "a") + "</BaseURL><Period/></MPD>"),
                HasSubstr("limit of 16384"));
    EXPECT_THAT(refusal("<MPD><Period><AdaptationSet codecs='" + std::string(1 << 20, 'a') + "'>" +
                        times(300, "<Representation/>") + "</AdaptationSet></Period></MPD>"),
                HasSubstr("limit of 256 MiB"));

    const Origin origin({}, [](const Origin::Request&) {
        return Origin::Reply{"HTTP/1.1 200 OK\r\nContent-Length: 99999999999\r\n\r\n<MPD"};
    });
    EXPECT_THAT(error_of([&] { inspect_manifest(origin.url("/"), {}, {}); }),
                HasSubstr("limit of 32 MiB"));
}

class Links : public testing::Test {
protected:
    std::string write(const std::string& name, const std::string& text) {
        write_file(folder.path() / name, text);
        return folder.path() / name;
    }

    static std::vector<std::string> ids(const Manifest& manifest) {
        std::vector<std::string> all;
        all.reserve(manifest.periods.size());
        for (const Period& period : manifest.periods) all.push_back(period.id);
        return all;
    }

    TemporaryFolder folder;
    Origin origin{folder.path()};
};

TEST_F(Links, RemotePeriodsTakeTheirPlace) {
    write("a.mpd", R"(<MPD><Period id='first' duration='PT1S'/><Period xlink:href='ads/break.xml'/>
        <Period xlink:href='urn:mpeg:dash:resolve-to-zero:2013'/><Period xlink:href='gone.xml'/>
        <Period id='fallback' xlink:href='gone.xml'><AdaptationSet/></Period></MPD>)");
    write("ads/break.xml",
          "<?xml version='1.0'?><Period id='ad' duration='PT2S'><AdaptationSet "
          "xlink:href='set.xml'/></Period><Period id='ad2' duration='PT3S'/>");
    write("ads/set.xml", "<AdaptationSet lang='fi'><Representation/></AdaptationSet>");
    const Manifest manifest = inspect_manifest(origin.url("/a.mpd"), {}, {});
    EXPECT_THAT(ids(manifest), ElementsAre("first", "ad", "ad2", "fallback"));
    EXPECT_EQ(manifest.periods.at(1).sets.at(0).language, "fi");
    EXPECT_EQ(manifest.periods.back().start, at(6s));
    EXPECT_THAT(manifest.unresolved, ElementsAre(HasSubstr("404"), HasSubstr("404")));
}

TEST_F(Links, ACircleIsRefused) {
    write("loop.xml", "<Period xlink:href='loop.xml'/>");
    const std::string manifest = write("a.mpd", "<MPD><Period xlink:href='loop.xml'/></MPD>");
    EXPECT_THAT(error_of([&] { inspect_manifest(manifest, {}, {}); }),
                HasSubstr("deeper than the limit of 5"));
}

TEST_F(Links, WhatCameOverTheNetworkLeadsToNoFile) {
    const std::string secret = write("secret.xml", "<Period id='secret' duration='PT1S'/>");
    write("remote.xml",
          fmt::format("<Period id='remote' duration='PT1S'/><Period xlink:href='file://{}'/>",
                      secret));
    const std::string path =
        write("a.mpd",
              fmt::format("<MPD><Period id='own' duration='PT1S'/><Period xlink:href='{}'/></MPD>",
                          origin.url("/remote.xml")));

    EXPECT_THAT(ids(inspect_manifest(path, {}, {})), ElementsAre("own"));
    EXPECT_THAT(origin.requests(), IsEmpty());

    const Manifest manifest = open_presentation(path, {}, {}).manifest;
    EXPECT_THAT(ids(manifest), ElementsAre("own", "remote"));
    EXPECT_TRUE(manifest.periods[0].local);
    EXPECT_FALSE(manifest.periods[1].local);
}

}  // namespace
}  // namespace tutti::test
