#include "dash/pack/pack.h"
#include "player/subtitles/ass.h"
#include "player/subtitles/subtitle_track.h"
#include "player/subtitles/ttml.h"
#include "player/subtitles/webvtt.h"
#include "tests/support/boxes.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

using namespace player;

std::vector<std::string> summary(const std::vector<Cue>& cues) {
    std::vector<std::string> lines;
    lines.reserve(cues.size());
    for (const Cue& cue : cues)
        lines.push_back(fmt::format("{}-{}{} {}", to_seconds(cue.start), to_seconds(cue.end),
                                    cue.at_top ? " top" : "", plain_text(cue)));
    return lines;
}

TEST(WebVtt, ReadsCuesTagsAndEntities) {
    const auto cues = parse_webvtt(
        "WEBVTT\r\n\r\nNOTE a remark\r\n\r\nname\r\n01:02.500 --> 01:00:00.000 line:10% "
        "align:end\r\n"
        "<v Ann><i>a &lt;b&gt;</i> <c.lime>&amp; &#x263A;</c>\r\n<00:01:03.000>{\\b1} 1 < 2\r\n");
    ASSERT_THAT(summary(cues), ElementsAre("62.5-3600 top a <b> & \u263A\n{\\b1} 1 < 2"));
    EXPECT_EQ(cues[0].spans[0], (TextSpan{"a <b>", {.italic = true}}));
    EXPECT_EQ(cues[0].spans[2].style.colour, 0x00FF00);
    EXPECT_EQ(cues[0].side, Cue::Side::right);
}

TEST(WebVtt, ReadsASampleOfMp4) {
    const std::string sample = box("vttc", box("sttg", "line:0") + box("payl", "<b>one</b>")) +
                               box("vttc", box("payl", "two"));
    EXPECT_THAT(summary(parse_webvtt_sample(as_bytes(sample), at(1s), at(2s))),
                ElementsAre("1-2 top one", "1-2 two"));
}

TEST(SubRip, TakesOnlyItsOwnTagsAsMarkup) {
    const auto cues = parse_subrip(
        "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}<font color=\"#ff0000\">red</font> <sighs> &amp; "
        "{x}\n"
        "2\n00:00:03.5 --> 00:00:04,000\n1984\n\n");
    ASSERT_THAT(summary(cues), ElementsAre("1-2 top red <sighs> &amp; {x}", "3.5-4 1984"));
    EXPECT_EQ(cues[0].spans[0].style.colour, 0xFF0000);
}

TEST(SubRip, ReadsOverridesAndMakesNoMarkupOfWhatIsLeft) {
    const auto cues = parse_subrip(
        "1\n00:00:01,000 --> 00:00:02,000\n{\\i1\\fs9}a{\\i0} <s>b</s> <{\\r}b> {{\\r}\\b1} "
        "{\\c\n");
    ASSERT_THAT(summary(cues), ElementsAre("1-2 a b <b> {\\b1} {\\c"));
    EXPECT_THAT(cues[0].spans,
                ElementsAre(TextSpan{"a", {.italic = true}}, TextSpan{" b <b> {\\b1} {\\c"}));
}

TEST(Ttml, ReadsTimingStylesAndRegions) {
    const auto cues = parse_ttml(R"(<tt ttp:frameRate='25' ttp:tickRate='10'><head>
        <styling><style xml:id='a' tts:fontStyle='italic' style='b'/><style xml:id='b' tts:color='rgb(1,2,3)' style='a'/></styling>
        <layout><region xml:id='up' tts:origin='10% 10%' tts:extent='80% 20%'/></layout></head>
        <body><div begin='10s'><p begin='00:00:01:05' end='30t' region='up' style='a'>
            one &lt;i&gt; <br/>
            two <metadata>hidden</metadata></p>
          <p begin='5000ms' dur='2s'>a <span begin='1s'>b</span></p></div></body></tt>)");
    ASSERT_THAT(summary(cues), ElementsAre("11.2-13 top one <i>\ntwo", "15-16 a", "16-17 a b"));
    EXPECT_EQ(cues[0].spans[0].style, (TextStyle{.italic = true, .colour = 0x010203}));
}

TEST(SubtitleFile, ReadsTheEncodingsThatPeopleHave) {
    const TemporaryFolder folder;
    const std::string path = folder.path() / "film.txt";
    for (const std::string legacy :
         {"1\r\n00:00:01,000 --> 00:00:02,000\r\nZo\xEB\r\n",
          "WEBVTT\n\n00:01.000 --> 00:02.000\nZo\xEB",
          "[Script Info]\nScriptType: v4.00+\n[Events]\nFormat: Layer, Start, End, Text\nDialogue: "
          "0,0:00:01.00,0:00:02.00,{\\b1}Zo\xEB\n"}) {
        std::string wide = "\xFF\xFE";
        for (const char c : legacy) wide += {c, '\0'};
        const std::string utf8 = replaced(legacy, "\xEB", "\u00EB");
        for (const std::string& bytes : {legacy, utf8, "\xEF\xBB\xBF" + utf8, wide}) {
            write_file(path, bytes);
            EXPECT_THAT(summary(read_subtitle_file(path).cues), ElementsAre("1-2 Zo\u00EB"))
                << bytes;
        }
    }
    write_file(path, "1\n00:00:01,000 --> 00:00:02,000\n\x93\x80\x94\n");
    EXPECT_THAT(summary(read_subtitle_file(path).cues), ElementsAre("1-2 \u201C\u20AC\u201D"));
}

TEST(TextRenderer, DrawsBracesAndBackslashesAsTheyAre) {
    TextRenderer renderer;
    const auto size_of = [&renderer](const std::string& text) {
        return renderer.render({{.spans = {{text}}}}, {}, {640, 360})->size;
    };
    const Size plain = size_of("ab");
    EXPECT_GT(plain.width, 10);
    EXPECT_GT(size_of("a\nb").height, plain.height * 3 / 2);
    EXPECT_GT(size_of("a{\\i1}b").width, 2 * plain.width);
    EXPECT_LT(size_of("a\\Nb").height, plain.height * 3 / 2);
    EXPECT_FALSE(renderer.render({{.spans = {{"a\\Nb"}}}}, {}, {640, 360}));
}

TEST(TextRenderer, DrawsAScriptAtItsTime) {
    TextRenderer renderer(
        "[Script Info]\nScriptType: v4.00+\nPlayResX: 100\nPlayResY: 100\n[Events]\nFormat: Layer, "
        "Start, End, Text\n"
        "Dialogue: 0,0:00:01.00,0:00:02.00,{\\an7\\pos(50,20)}sign\n");
    EXPECT_THAT(renderer.render({}, 500ms, {200, 200})->pixels, IsEmpty());
    EXPECT_NEAR(renderer.render({}, 1500ms, {200, 200})->corner.x, 100, 8);
}

TEST(SubtitleTrack, ShowsSideFilesAndMp4InAPeriodThatStartsLater) {
    const Film film({.sound = ""});
    write_file(film.folder() / "a.vtt", "WEBVTT\n\n00:01.000 --> 00:02.000\nhello\n");
    run_ffmpeg("-i " + (film.folder() / "a.vtt").string() + " -c:s ttml", film.folder() / "a.ttml");
    run_ffmpeg("-i " + (film.folder() / "a.vtt").string() + " -c:s ttml -time_base:s 1:1000",
               film.folder() / "a.mp4");
    for (const char* name : {"a.vtt", "a.ttml", "a.mp4"}) {
        const std::string set = fmt::format(
            "<AdaptationSet "
            "contentType='text'><Representation><BaseURL>{}</BaseURL></Representation></"
            "AdaptationSet></Period>",
            name);
        const std::string manifest = film.folder() / "with.mpd";
        write_file(manifest, replaced(replaced(read_file(film.manifest()), "</Period>", set),
                                      "start=\"PT0.0S\"", "start='PT60S'"));
        dash::Stream stream(dash::open_presentation(manifest, {}, {}),
                            {.preferences = {.subtitles = dash::Subtitles::on}},
                            [](const std::string& notice) { ADD_FAILURE() << notice; });
        SubtitleTrack track(stream, std::nullopt);
        stream.read(dash::Kind::text, at(60500ms), {});
        track.update(at(60500ms));
        EXPECT_THAT(track.at(at(60500ms)), IsEmpty()) << name;
        EXPECT_THAT(summary(track.at(at(61500ms))), ElementsAre("61-62 hello")) << name;
    }
}

TEST(SubtitleTrack, EndsACueOfMp4WhereTheNextSampleBegins) {
    const TemporaryFolder folder;
    write_file(folder.path() / "a.vtt",
               "WEBVTT\n\n00:00.200 --> 00:00.600\none\n\n00:01.000 --> 00:01.400\ntwo\n");
    const std::string source = folder.path() / "source.mkv";
    run_ffmpeg("-f lavfi -i color=s=64x36:d=2 -i " + (folder.path() / "a.vtt").string(), source);
    dash::pack::pack({source, folder.path()}, [](double) {}, {}, {});
    dash::Stream stream(dash::open_presentation(folder.path() / "manifest.mpd", {}, {}),
                        {.preferences = {.subtitles = dash::Subtitles::on}}, {});
    EXPECT_THAT(summary(cues_of(*stream.read(dash::Kind::text, at(0s), {}))),
                ElementsAre("0.2-0.6 one", "1-1.4 two"));
}

}  // namespace
}  // namespace tutti::test
