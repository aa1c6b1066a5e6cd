#include "dash/net/url.h"

#include "dash/manifest/url_template.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash;

TEST(Url, ResolvesReferences) {
    const std::string base = "http://host/a/b/film.mpd?token=1";
    EXPECT_EQ(resolve(base, "v/1.m4s"), "http://host/a/b/v/1.m4s");
    EXPECT_EQ(resolve(base, "../c/./"), "http://host/a/c/");
    EXPECT_EQ(resolve(base, "../../../../x"), "http://host/x");
    EXPECT_EQ(resolve(base, "/x?y=../z#part"), "http://host/x?y=../z");
    EXPECT_EQ(resolve(base, "//other/x"), "http://other/x");
    EXPECT_EQ(resolve(base, "HTTPS://other"), "https://other");
    EXPECT_EQ(resolve(base, ""), base);
    EXPECT_EQ(resolve("http://host", "x"), "http://host/x");
}

TEST(Url, EscapesWhatCannotStandInARequestOnce) {
    EXPECT_EQ(resolve("http://h/", "my film%20é\r\n.mp4"), "http://h/my%20film%20%C3%A9%0D%0A.mp4");
}

TEST(Url, APathSurvivesAsAFileUrl) {
    const std::string url = url_of_source("/films/100% é?#/a.mpd");
    EXPECT_EQ(path_of_file_url(resolve(url, "1.m4s")), "/films/100% é?#/1.m4s");
}

TEST(Url, MessagesShowNoSecrets) {
    EXPECT_EQ(display_name("https://ann:secret@host:8/a.mpd?token=1"), "https://host:8/a.mpd");
}

TEST(UrlTemplate, FillsEveryIdentifier) {
    EXPECT_EQ(expand_template("$RepresentationID$/$Bandwidth$/$Number%05d$-$Time$$$.m4s",
                              {"v1", 800, 42, 90000}),
              "v1/800/00042-90000$.m4s");
}

TEST(UrlTemplate, NamesWhatIsWrong) {
    EXPECT_THAT(error_of([] { expand_template("$Nombre$", {}); }), HasSubstr("$Nombre$"));
    EXPECT_THAT(error_of([] { expand_template("$Number%s$", {}); }), HasSubstr("%s"));
    EXPECT_THAT(error_of([] { expand_template("$Number%0999999999d$", {}); }), HasSubstr("format"));
    EXPECT_THAT(error_of([] { expand_template("$Number", {}); }), HasSubstr("unpaired"));
}

}  // namespace
}  // namespace tutti::test
