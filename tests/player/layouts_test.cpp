extern "C" {
#include <libavutil/aes.h>
}

#include "dash/media/demux.h"
#include "tests/player/rendering.h"
#include "tests/support/boxes.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

constexpr const char* h264 = "-c:v libx264 -preset veryfast -sc_threshold 0 ";
constexpr const char* vp9 = "-c:v libvpx-vp9 -deadline realtime -keyint_min 25 ";

/// Manifests written by hand around files of ten seconds, served over HTTP.
class Layouts : public testing::Test {
protected:
    void encode(const std::string& name, const std::string& arguments) {
        run_ffmpeg(
            "-f lavfi -i color=s=64x36:r=25,format=yuv420p,geq=lum='20+4*mod(N,50)':cb=128:cr=128 "
            "-f lavfi -i aevalsrc='0.5*sin(2*PI*440*t)':s=48000 -t 10 -g 25 " +
                arguments,
            folder.path() / name);
    }

    static std::string set(std::string_view attributes, std::string_view inside) {
        return fmt::format("<AdaptationSet {}><Representation>{}</Representation></AdaptationSet>",
                           attributes, inside);
    }

    static std::string file(std::string_view codecs, std::string_view name,
                            std::string_view more = {}) {
        return set(fmt::format("codecs='{}'", codecs),
                   fmt::format("<BaseURL>{}</BaseURL>{}", name, more));
    }

    Rendering play(const std::string& periods, MediaTime from = {},
                   const dash::StreamOptions& options = {}) {
        write_file(folder.path() / "film.mpd",
                   "<MPD mediaPresentationDuration='PT10S'>" + periods + "</MPD>");
        return render(origin.url("/film.mpd"), from, options);
    }

    void expect_whole_and_seekable(const std::string& sets,
                                   const dash::StreamOptions& options = {}) {
        const Rendering whole = play("<Period>" + sets + "</Period>", {}, options);
        EXPECT_EQ(whole.numbers, frames(0, 250));
        EXPECT_NEAR(to_seconds(whole.totals.sound), 10, 0.1);
        EXPECT_LT(largest_step(std::span(whole.sound).subspan(4800, 460'000)), 0.06);
        EXPECT_EQ(play("<Period>" + sets + "</Period>", at(7490ms), options).numbers,
                  frames(187, 250));
    }

    TemporaryFolder folder;
    Origin origin{folder.path()};
};

TEST_F(Layouts, SegmentBaseWithAndWithoutAnIndexRange) {
    encode("v.mp4", h264 + std::string("-an -bf 0 -movflags frag_keyframe+dash+global_sidx"));
    encode("a.mp4", "-vn -c:a aac -frag_duration 1000000 -movflags dash+global_sidx");
    const std::string video = read_file(folder.path() / "v.mp4");
    const std::size_t index = video.find("sidx") - 4;
    const std::string base =
        fmt::format("<SegmentBase indexRange='{}-{}'><Initialization range='0-{}'/></SegmentBase>",
                    index, video.find("moof") - 5, index - 1);
    expect_whole_and_seekable(file("avc1", "v.mp4", base) + file("mp4a", "a.mp4"));
    EXPECT_GE(origin.count("v.mp4"), 10);
}

TEST_F(Layouts, WebMWithCues) {
    encode("v.webm", vp9 + std::string("-an -dash 1"));
    encode("a.webm", "-vn -c:a libopus -dash 1");
    expect_whole_and_seekable(file("vp9", "v.webm", "<SegmentBase/>") +
                              file("opus", "a.webm", "<SegmentBase/>"));
}

TEST_F(Layouts, ABareMuxedFileWithAnEditListAndItsIndexAtTheEnd) {
    encode("film.mp4", h264 + std::string("-c:a aac"));
    expect_whole_and_seekable(file("avc1,mp4a", "film.mp4"));
}

TEST_F(Layouts, MuxedTransportStreamsWithAnOffset) {
    encode("%d.ts",
           h264 + std::string("-bf 0 -c:a mp2 -f segment -segment_time 2 -segment_format_options "
                              "max_delay=0 -avoid_negative_ts disabled -initial_offset 100"));
    expect_whole_and_seekable(set("mimeType='video/mp2t'",
                                  "<SegmentTemplate media='$Number$.ts' startNumber='0' "
                                  "duration='2' presentationTimeOffset='100'/>"));
}

TEST_F(Layouts, Cenc) {
    encode("film.mp4", h264 + fmt::format("-c:a aac -encryption_scheme cenc-aes-ctr "
                                          "-encryption_kid 01{0} -encryption_key 02{0}",
                                          std::string(30, '0')));
    expect_whole_and_seekable(file("avc1,mp4a", "film.mp4"),
                              {.preferences = {.keys = {{{1}, {2}}}}});
    EXPECT_THAT(error_of([&] { play("<Period>" + file("avc1,mp4a", "film.mp4") + "</Period>"); }),
                HasSubstr("--key 01"));
}

TEST_F(Layouts, PeriodsChangeCodecContainerAndLayoutInsideAGop) {
    encode("a.mp4", h264 + std::string("-c:a aac"));
    encode("v.webm", vp9 + std::string("-an -s 128x72"));
    encode("a.webm", "-vn -c:a libopus");
    const auto from = [](int milliseconds) {
        return fmt::format("<SegmentBase timescale='1000' presentationTimeOffset='{}'/>",
                           milliseconds);
    };
    const Rendering rendering =
        play("<Period duration='PT3.4S'>" + file("avc1,mp4a", "a.mp4") + "</Period>" +
             "<Period duration='PT3.2S'>" + file("vp9", "v.webm", from(3400)) +
             file("opus", "a.webm", from(3400)) + "</Period>" + "<Period>" +
             file("avc1,mp4a", "a.mp4", from(6600)) + "</Period>");
    EXPECT_THAT(rendering.numbers, testing::ElementsAreArray(frames(0, 250)));
    EXPECT_EQ(rendering.heights.at(84), 36);
    EXPECT_EQ(rendering.heights.at(85), 72);
    EXPECT_NEAR(to_seconds(rendering.totals.sound), 10, 0.03);
}

TEST_F(Layouts, APeriodThatBeginsLateInALongGopLosesNoPicture) {
    encode("a.mp4", h264 + std::string("-an -g 100"));
    const std::string offset = "<SegmentBase timescale='10' presentationTimeOffset='36'/>";
    EXPECT_EQ(play("<Period duration='PT3.6S'>" + file("avc1", "a.mp4") + "</Period><Period>" +
                   file("avc1", "a.mp4", offset) + "</Period>")
                  .numbers,
              frames(0, 250));
}

TEST_F(Layouts, SurroundIsMixedDownWithoutClipping) {
    encode("a.mp4", "-vn -af pan=5.1|c0=1.8*c0|c1=1.8*c0|c2=1.8*c0|c4=1.8*c0|c5=1.8*c0 -c:a ac3");
    const float peak =
        std::ranges::max(play("<Period>" + file("ac-3", "a.mp4") + "</Period>").sound);
    EXPECT_GT(peak, 0.5);
    EXPECT_LT(peak, 1);
}

TEST(Timelines, AGapIsWaitedOutAndAnOverlapShownOnce) {
    const Film film({.sound = ""});
    write_file(
        film.manifest(),
        R"(<MPD><Period><AdaptationSet codecs='avc1'><Representation><SegmentList><Initialization sourceURL='init-stream0.m4s'/>
        <SegmentTimeline><S t='0' d='1'/><S t='2' d='1'/><S t='2' d='2'/></SegmentTimeline>
        <SegmentURL media='chunk-stream0-00001.m4s'/><SegmentURL media='chunk-stream0-00003.m4s'/><SegmentURL media='both.m4s'/>
        </SegmentList></Representation></AdaptationSet></Period></MPD>)");
    write_file(film.folder() / "both.m4s",
               read_file(film.segment(0, 3)) + read_file(film.segment(0, 4)));
    std::vector<int> expected = frames(0, 25);
    std::ranges::copy(frames(50, 100), std::back_inserter(expected));
    const Rendering rendering = render(film.manifest());
    EXPECT_EQ(rendering.numbers, expected);
    EXPECT_NEAR(to_seconds(mono.duration_of(std::ssize(rendering.sound))), 4, 0.02);
}

TEST(Timelines, AManifestThatPromisesAnHourEndsWithItsMedia) {
    const Film film({.muxer = "-use_timeline 0"});
    write_file(film.manifest(),
               replaced(read_file(film.manifest()), "Duration=\"PT4.0S\"", "Duration=\"PT1H\""));
    const Origin origin(film.folder());
    const Rendering rendering = render(origin.url("/film.mpd"));
    EXPECT_EQ(rendering.numbers, frames(0, 100));
    EXPECT_LT(mono.duration_of(std::ssize(rendering.sound)), 4100ms);
    EXPECT_LT(origin.requests().size(), 40);
}

/// FFmpeg cannot write cbcs, so a clear sound track is turned into it here.
TEST(Encryption, CbcsSegmentsPlayWithTheirKey) {
    const Film film({.rungs = 0, .codecs = "-c:a aac"});
    const std::vector<float> clear = render(film.manifest()).sound;
    const dash::Key key{2}, iv{3};
    const dash::KeyId id{1};
    std::string init = read_file(film.folder() / "init-stream0.m4s");

    const Handle<AVAES, av_free> cipher(av_aes_alloc());
    av_aes_init(cipher.get(), key.data(), 128, 0);
    for (int number = 1; std::filesystem::exists(film.segment(0, number)); ++number) {
        std::string segment = read_file(film.segment(0, number));
        const dash::Demuxed media = dash::demux(as_bytes(init), as_bytes(segment), 0s);
        auto* sample =
            reinterpret_cast<std::uint8_t*>(&segment[segment.size() - media.audio.bytes()]);
        for (const dash::Packet& packet : media.audio.packets) {
            dash::Key chain = iv;
            av_aes_crypt(cipher.get(), sample, sample, packet->size / 16, chain.data(), 0);
            sample += packet->size;
        }
        write_file(film.segment(0, number), segment);
    }

    const std::string defaults = fields(0x01000000, 0x00000100) + std::string(as_text(id)) +
                                 "\x10" + std::string(as_text(iv));
    const std::string scheme =
        box("sinf", box("frma", "mp4a") + box("schm", fields(0) + "cbcs" + fields(0x10000)) +
                        box("schi", box("tenc", defaults)));
    for (const char* parent : {"moov", "trak", "mdia", "minf", "stbl", "stsd", "mp4a"}) {
        const std::size_t at = init.find(parent) - 4;
        init.replace(
            at, 4,
            fields(static_cast<std::uint32_t>(
                ByteReader(as_bytes(init).subspan(at)).read<std::uint32_t>() + scheme.size())));
    }
    init = replaced(init, "mp4a", "enca");
    write_file(film.folder() / "init-stream0.m4s", init.insert(init.find("stts") - 4, scheme));

    EXPECT_EQ(render(film.manifest(), {}, {.preferences = {.keys = {{id, key}}}}).sound, clear);
}

}  // namespace
}  // namespace tutti::test
