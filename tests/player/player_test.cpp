#include "player/decode/lookahead.h"
#include "player/decode/sound_converter.h"
#include "tests/player/rendering.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"

namespace tutti::test {
namespace {

using namespace player;

void expect_whole(const FilmRecipe& recipe) {
    const Rendering rendering = render(Film(recipe).manifest());
    EXPECT_EQ(rendering.numbers, frames(0, recipe.rungs > 0 ? 100 : 0));
    EXPECT_NEAR(to_seconds(rendering.totals.sound), recipe.sound.empty() ? 0 : 4, 0.1);
    EXPECT_EQ(rendering.totals.stalls, 0);
    if (recipe.sound.empty()) return;
    const auto middle = std::span(rendering.sound).subspan(4800, 180'000);
    EXPECT_NEAR(frequency_of(middle), 440, 0.5);
    EXPECT_LT(largest_step(middle), 0.06);
}

TEST(Player, PlaysATimeline) {
    expect_whole({});
}
TEST(Player, PlaysNumberedSegments) {
    expect_whole({.muxer = "-use_timeline 0"});
}
TEST(Player, PlaysSegmentsNamedByTime) {
    expect_whole({.sound = "", .muxer = "-media_seg_name $RepresentationID$-$Time$.m4s"});
}
TEST(Player, PlaysAListOfRanges) {
    expect_whole({.muxer = "-single_file 1"});
}
TEST(Player, PlaysWebM) {
    expect_whole({.codecs = "-c:v libvpx-vp9 -deadline realtime -c:a libopus",
                  .muxer = "-dash_segment_type webm"});
}
TEST(Player, PlaysSoundAlone) {
    expect_whole({.rungs = 0, .codecs = "-c:a aac -ar 44100"});
}
TEST(Player, PlaysPicturesAloneInAnyPixelFormat) {
    expect_whole({.sound = "", .codecs = "-c:v libx264 -sc_threshold 0 -pix_fmt yuv444p10le"});
}

TEST(Player, SeeksToTheExactFrameAndSample) {
    const Film film({.sound = "0.5*gte(t,2.5)*sin(2*PI*1000*t)"});
    EXPECT_EQ(render(film.manifest(), at(2s)).numbers, frames(50, 100));
    EXPECT_EQ(render(film.manifest(), at(1999ms)).numbers.front(), 49);
    const Rendering rendering = render(film.manifest(), at(2310ms));
    EXPECT_EQ(rendering.numbers, frames(57, 100));
    const auto onset =
        std::ranges::find_if(rendering.sound, [](float sample) { return sample > 0.25; });
    EXPECT_NEAR(ms(mono.duration_of(onset - rendering.sound.begin())), 190, 0.3);
}

TEST(Player, SeeksExactlyWhenTheManifestsTimesAreNominal) {
    const Film film({.sound = "", .muxer = "-use_timeline 0"});
    write_file(film.manifest(), replaced(read_file(film.manifest()), "duration=\"1000000\"",
                                         "duration=\"900000\" endNumber=\"4\""));
    EXPECT_EQ(render(film.manifest(), at(1880ms)).numbers, frames(47, 100));
}

TEST(Player, ShowsTheLastFrameAtTheEnd) {
    EXPECT_THAT(render(Film().manifest(), at(4s)).numbers, ElementsAre(49));
}

TEST(Player, SwitchesResolutionWithoutLosingAFrame) {
    const Film film({.rungs = 2});
    dash::Presentation presentation = dash::open_presentation(film.manifest(), {}, {});
    // Any measurement at all lifts the estimate above the second rung.
    presentation.manifest.periods[0].sets[0].representations[1].bandwidth = 1;
    presentation.manifest.periods[0].sets[1].representations[0].bandwidth = 0;
    presentation.throughput = {};
    dash::Stream stream(presentation, {.algorithm = dash::abr::Algorithm::rate}, {});
    const Rendering rendering(stream);
    EXPECT_EQ(rendering.numbers, frames(0, 100));
    EXPECT_EQ(rendering.heights.at(24), 36);
    EXPECT_EQ(rendering.heights.at(25), 72);
    EXPECT_EQ(stream.status().switches, 1);
}

TEST(Player, PlaysOnPastMissingSegments) {
    const Film film;
    std::filesystem::remove(film.segment(0, 2));
    std::filesystem::remove(film.segment(1, 3));
    const Rendering rendering = render(film.manifest());
    EXPECT_EQ(rendering.numbers.size(), 75);
    EXPECT_NEAR(to_seconds(rendering.totals.sound), 3, 0.05);
    EXPECT_NEAR(to_seconds(mono.duration_of(std::ssize(rendering.sound))), 4, 0.05);
}

TEST(Player, FallsBackToARungThatWorks) {
    const Film film({.rungs = 2});
    for (int number = 1; number <= 4; ++number) std::filesystem::remove(film.segment(1, number));
    EXPECT_EQ(render(film.manifest()).numbers, frames(0, 100));
}

TEST(Decoder, SkipsToAKeyFrameWhenFarBehindAndReportsDamage) {
    const Film film({.sound = ""});
    dash::Stream stream(dash::open_presentation(film.manifest(), {}, {}), {}, {});
    std::vector<int> numbers;
    Decoder decoder(Decoder::Effort::exact, [&](const Decoder::Output& decoded) {
        numbers.push_back(Film::number_of(*decoded.frame));
    });
    decoder.race([] { return at(1s); });
    EXPECT_TRUE(decoder.decode(*stream.read(dash::Kind::video, at(0s), {})));
    EXPECT_TRUE(decoder.decode(*stream.read(dash::Kind::video, at(1s), {})));
    decoder.drain();
    EXPECT_EQ(numbers.size(), 26);

    const auto damaged = stream.read(dash::Kind::video, at(2s), {});
    for (const auto& packet : damaged->samples.packets)
        std::fill_n(packet->data, packet->size, 0xFF);
    Decoder patient(Decoder::Effort::glance, [](const Decoder::Output&) {});
    EXPECT_FALSE(patient.decode(*damaged));
}

TEST(Lookahead, MeasuresTheBufferedFilm) {
    const TemporaryFolder folder;
    const std::string manifest = folder.path() / "film.mpd";
    run_ffmpeg(
        "-f lavfi -i "
        "color=s=1024x72:d=0.04,noise=alls=99,gblur=sigma=1,normalize,format=gray,loop=-1:1,crop="
        "128:72:'25*"
        "max(t-2,0)':0 "
        "-f lavfi -i aevalsrc='0.5*lt(t,2)*sin(2*PI*440*t)' -t 4 -c:v libvpx-vp9 -deadline "
        "realtime -b:v 1M -c:a libopus -f dash",
        manifest);
    dash::Stream stream(dash::open_presentation(manifest, {}, {}), {}, {});
    stream.read(dash::Kind::video, at(0s), {});
    stream.read(dash::Kind::audio, at(0s), {});
    ASSERT_TRUE(eventually([&] { return stream.status().buffered_until() == forever; }));

    const auto [sound, motion, tonality, energy] =
        look_ahead({at(1s), at(3500ms), stream.peek(dash::Kind::audio, at(1s), at(3500ms)),
                    stream.peek(dash::Kind::video, at(1s), at(3500ms))},
                   WallTime::max(), {});
    EXPECT_GT(sound.points.front().value, 100 * sound.points.back().value);
    EXPECT_LT(motion.points.front().value, 1);
    EXPECT_NEAR(motion.points.back().value, 25, 4);
}

/// Converts ten seconds of frames, of which every fourth is stamped 20 ms early, as Vorbis has it.
/// Returns where the last sample lands.
SampleIndex end_of_jittery_sound(int first_frame) {
    SoundConverter converter(mono);
    std::optional<SampleIndex> end;
    for (int index = first_frame; index < 500; ++index) {
        dash::Frame frame(av_frame_alloc());
        frame->format = AV_SAMPLE_FMT_FLT;
        frame->sample_rate = 48000;
        frame->nb_samples = 960;
        av_channel_layout_default(&frame->ch_layout, 1);
        av_frame_get_buffer(frame.get(), 0);
        std::fill_n(frame->data[0], 960 * sizeof(float), 0);
        frame->pts = Duration{1s + index * 20ms - (index % 4 == 0 ? 20ms : 0ms)}.count();
        const PcmChunk chunk = converter.convert({std::move(frame), at(0s), forever});
        EXPECT_EQ(chunk.first, end.value_or(chunk.first)) << "a seam before frame " << index;
        end = chunk.first + std::ssize(chunk.samples);
    }
    return *end;
}

TEST(SoundConverter, PlacesJitterySoundTheSameWhereverItStarts) {
    EXPECT_EQ(end_of_jittery_sound(1), mono.index_of(at(11s)));
    EXPECT_NEAR(to_seconds(mono.time_of(end_of_jittery_sound(0))), 11, 0.002);
}

}  // namespace
}  // namespace tutti::test
