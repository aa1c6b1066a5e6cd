#include "app/gui/kit/line_edit.h"
#include "app/gui/kit/rasteriser.h"
#include "app/gui/shortcuts.h"
#include "app/gui/sources.h"
#include "app/settings/defaults.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace app;
using namespace app::gui;

TEST(LineEdit, ErasesWholeCharacters) {
    LineEdit line(100);
    line.insert("ae\u0301я漢👩‍👩‍👧");
    for (const std::string rest : {"ae\u0301я漢", "ae\u0301я", "ae\u0301", "a", "", ""}) {
        line.press({.key = Key::backspace});
        EXPECT_EQ(line.text(), rest);
    }
}

TEST(LineEdit, SelectsAndReplaces) {
    LineEdit line(100);
    line.insert("one two three");
    line.press({.key = Key::left, .control = true});
    line.press({.key = Key::left, .shift = true, .control = true});
    EXPECT_EQ(line.selected(), "two ");
    line.insert("2\n");
    EXPECT_EQ(line.text(), "one 2 three");
    line.press({.key = Key::select_all});
    line.press({.key = Key::erase});
    EXPECT_EQ(line.text(), "");
}

TEST(LineEdit, KeepsWithinItsBoundAndToValidText) {
    LineEdit line(6);
    line.insert("\xFF");
    line.insert("яя");
    EXPECT_EQ(line.text(), "\uFFFDя");
    line.insert("я");
    EXPECT_EQ(line.text(), "\uFFFDя");
}

TEST(Rasteriser, BlendsEachPixelOfTwoTrianglesOnceAndKeepsToTheClip) {
    std::vector<std::uint32_t> pixels(16, 0x0000C8);
    const Raster raster{pixels, 4, {0, 0, 3, 4}};
    const auto corner = [](float x, float y) { return Corner{{x, y}, {200, 100, 0, 127}}; };
    fill_triangle(raster, {corner(1, 1), corner(9, 1), corner(9, 9)});
    fill_triangle(raster, {corner(1, 1), corner(9, 9), corner(1, 9)});
    for (std::size_t index = 0; index < pixels.size(); ++index) {
        const bool is_inside = index >= 4 && (index % 4 == 1 || index % 4 == 2);
        EXPECT_EQ(pixels[index], is_inside ? 0x633164 : 0x0000C8) << index;
    }
}

TEST(Shortcuts, AHeldKeyRepeatsStepsButNotToggles) {
    EXPECT_EQ(action_of({.kind = Input::Kind::key, .key = Key::media_play}), Action::toggle_pause);
    EXPECT_EQ(action_of({.kind = Input::Kind::text, .repeats = true, .text = "0"}), Action::louder);
    EXPECT_EQ(action_of({.kind = Input::Kind::text, .repeats = true, .text = " "}), std::nullopt);
    EXPECT_EQ(action_of({.kind = Input::Kind::drop, .text = "q"}), std::nullopt);
}

TEST(Sources, AreRecognisedAsPeoplePasteThem) {
    EXPECT_EQ(opening_of("join me: tutti://a:1/b.")->role, Role::join);
    EXPECT_EQ(opening_of(" https://example.org/a.mpd\n")->source, "https://example.org/a.mpd");
    EXPECT_EQ(opening_of("file:///films/a%20b.mkv\r\nfile:///other")->source, "/films/a b.mkv");
    EXPECT_EQ(opening_of("'/films/a b.mkv'")->source, "/films/a b.mkv");
    for (const char* text : {"", " ", "see you at eight"}) EXPECT_FALSE(opening_of(text)) << text;
}

TEST(Defaults, ComeFromTheSettingsUnlessAnOptionSaysOtherwise) {
    const Settings settings{.name = "Ann",
                            .sound_languages = "de, fr",
                            .server = "a:1",
                            .volume = 40,
                            .sound_delay = 90ms};
    const ViewerOptions plain = with_defaults({.role = Role::host}, settings);
    EXPECT_EQ(plain.name, "Ann");
    EXPECT_EQ(plain.server, "a:1");
    EXPECT_EQ(plain.volume, 40);
    EXPECT_EQ(plain.audio_delay, 90ms);
    EXPECT_THAT(plain.stream.preferences.audio.languages, ElementsAre("de", "fr"));

    ViewerOptions given{.role = Role::host, .name = "Ben", .listen = sync::Address{"::1", 1}};
    given.tracks.alang = "en";
    given.audio_delay = 0ms;
    given = with_defaults(given, settings);
    EXPECT_EQ(given.name, "Ben");
    EXPECT_EQ(given.server, "");
    EXPECT_EQ(given.audio_delay, 0ms);
    EXPECT_THAT(given.stream.preferences.audio.languages, IsEmpty());
}

TEST(Defaults, AnAddressThatIsNoneStopsOnlyAHost) {
    for (const char* text : {"http://192.0.2.1", "2001:db8::1", "my router"}) {
        const Settings settings{.public_address = text};
        EXPECT_THAT([&] { with_defaults({.role = Role::host}, settings); },
                    testing::ThrowsMessage<Error>(HasSubstr(text)));
        EXPECT_FALSE(with_defaults({.role = Role::play}, settings).public_address);
    }
}

}  // namespace
}  // namespace tutti::test
