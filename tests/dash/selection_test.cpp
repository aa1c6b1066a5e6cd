#include "dash/manifest/selection.h"

#include "dash/manifest/language.h"
#include "dash/manifest/parser.h"
#include "dash/manifest/playability.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash;

std::string set(std::string_view id, std::string_view attributes, std::string_view inside = {}) {
    return fmt::format("<AdaptationSet id='{}' {}>{}<Representation/></AdaptationSet>", id,
                       attributes, inside);
}

Manifest with_sets(const std::string& sets) {
    return parse_manifest("<MPD><Period>" + sets + "</Period></MPD>", "");
}

class Choosing : public testing::Test {
protected:
    /// The ids of picture, sound and subtitles.
    std::string chosen(const Preferences& preferences) const {
        const Selection selection = select(manifest.periods[0], preferences);
        return fmt::format("{} {} {}", selection.video->id, selection.audio->id,
                           selection.text != nullptr ? selection.text->id : "-");
    }

    static Preferences locale(const std::string& language) {
        return {.audio = {{language}}, .text = {{language}}};
    }

    Manifest manifest = with_sets(
        set("trick", "codecs='avc1'",
            "<EssentialProperty schemeIdUri='http://dashif.org/guidelines/trickmode'/>") +
        set("tiles", "mimeType='image/jpeg'") +
        set("odd", "codecs='avc1'", "<EssentialProperty schemeIdUri='urn:example'/>") +
        set("front", "codecs='avc1'",
            "<Viewpoint value='a'/><EssentialProperty "
            "schemeIdUri='urn:mpeg:mpegB:cicp:ColourPrimaries'/>") +
        set("side", "codecs='avc1'", "<Viewpoint value='b'/>") +
        set("immersive", "codecs='dtsx' lang='en'") +
        set("talk", "codecs='mp4a' lang='en'", "<Role value='commentary'/>") +
        set("en", "codecs='mp4a' lang='eng'") + set("de", "codecs='mp4a' lang='ger'") +
        set("signs", "codecs='wvtt' lang='de'", "<Role value='forced-subtitle'/>") +
        set("bitmaps", "codecs='stpp.ttml.im1i' lang='pt'") +
        set("pt", "codecs='stpp' lang='pt-PT'") + set("br", "mimeType='text/vtt' lang='pt-BR'"));
};

TEST(Language, MatchesAcrossSpellings) {
    EXPECT_EQ(language_match("fre", "FR"), 2);
    EXPECT_EQ(language_match("deu", "de_AT.UTF-8"), 1);
    EXPECT_EQ(language_match("en", "es"), 0);
}

TEST_F(Choosing, PassesOverWhatIsNotTheFilm) {
    EXPECT_EQ(chosen({}), "front en -");
}

TEST_F(Choosing, FollowsTheLocaleAndShowsSubtitlesOnlyIfNeeded) {
    EXPECT_EQ(chosen(locale("en_GB")), "front en -");
    EXPECT_EQ(chosen(locale("de_DE")), "front de signs");
    EXPECT_EQ(chosen(locale("pt_BR")), "front en br");
    EXPECT_EQ(chosen(locale("ja")), "front en -");
}

TEST_F(Choosing, ObeysRoleViewpointAndOff) {
    EXPECT_EQ(chosen({.audio = {{"fr", "en"}, "commentary"},
                      .text = {{"pt"}},
                      .viewpoint = "b",
                      .subtitles = Subtitles::on}),
              "side talk pt");
    EXPECT_EQ(chosen({.audio = {{"de"}}, .subtitles = Subtitles::off}), "front de -");
}

TEST_F(Choosing, CyclesThroughEveryPlayableSet) {
    Preferences preferences{.subtitles = Subtitles::off};
    std::vector<std::string> seen;
    for (int press = 0; press < 4; ++press) {
        for (const Kind kind : {Kind::video, Kind::audio, Kind::text})
            preferences = cycled(manifest.periods[0], preferences, kind);
        seen.push_back(chosen(preferences));
    }
    EXPECT_THAT(seen, ElementsAre("side de signs", "front talk pt", "side en br", "front de -"));
}

TEST(Playability, ALockedFilmIsRefusedByNameUnlessTheKeyIsGiven) {
    const std::string common =
        "<ContentProtection schemeIdUri='urn:mpeg:dash:mp4protection:2011' value='cenc' "
        "cenc:default_KID='01000000-0000-0000-0000-000000000000'/>";
    const Manifest drm =
        with_sets(set("v", "codecs='avc1'",
                      common + "<ContentProtection "
                               "schemeIdUri='urn:uuid:EDEF8BA9-79D6-4ACE-A3C8-27DCD51D21ED'/>") +
                  set("a", "codecs='mp4a'"));
    EXPECT_THAT(*obstacle(drm, {}), HasSubstr("Widevine"));
    EXPECT_THAT(*obstacle(drm, {{{2}, {}}}),
                HasSubstr("--key 01000000000000000000000000000000:KEY"));
    EXPECT_FALSE(obstacle(drm, {{{1}, {}}}));
}

TEST(Playability, SaysWhyNot) {
    EXPECT_THAT(*obstacle(with_sets(set("v", "codecs='lhv1.1'") + set("a", "codecs='mp4a'")), {}),
                HasSubstr("no decoder for its codec lhv1.1"));
    EXPECT_THAT(
        *obstacle(with_sets(set("v", "codecs='avc1'", "<SegmentTemplate media='$Frame$'/>")), {}),
        HasSubstr("$Frame$"));
    EXPECT_THAT(*obstacle(with_sets(set("t", "codecs='wvtt'")), {}),
                HasSubstr("no sound or picture"));
}

}  // namespace
}  // namespace tutti::test
