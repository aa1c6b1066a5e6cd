#include "dash/pack/pack.h"

#include <cmath>

#include "dash/manifest/parser.h"
#include "dash/media/demux.h"
#include "dash/media/superframe.h"
#include "dash/pack/cue.h"
#include "dash/pack/filter.h"
#include "dash/pack/ladder.h"
#include "dash/pack/manifest_writer.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

namespace fs = std::filesystem;
using namespace dash;
using namespace dash::pack;
using testing::Pair;

const std::string moving = "-f lavfi -i testsrc2=s=128x96:r=25:d=3 ";
const std::string tone = "-f lavfi -i sine=440:r=48000:d=3 ";

ByteView bytes_of(const Packet& packet) {
    return {packet->data, static_cast<std::size_t>(packet->size)};
}

/// Leaves out what the decoder refuses.
std::vector<Frame> decoded(const Samples& samples) {
    const AVCodecID id = samples.codec->codec_id;
    const AVCodec* codec = id == AV_CODEC_ID_VP9 ? avcodec_find_decoder_by_name("libvpx-vp9")
                                                 : avcodec_find_decoder(id);
    const CodecContext decoder(avcodec_alloc_context3(codec));
    avcodec_parameters_to_context(decoder.get(), samples.codec.get());
    avcodec_open2(decoder.get(), codec, nullptr);
    std::vector<Frame> frames;
    const auto decode = [&](const AVPacket* packet) {
        avcodec_send_packet(decoder.get(), packet);
        for (Frame frame(av_frame_alloc()); avcodec_receive_frame(decoder.get(), frame.get()) == 0;
             frame.reset(av_frame_alloc()))
            frames.push_back(std::exchange(frame, nullptr));
    };
    for (const Packet& packet : samples.packets) decode(packet.get());
    decode(nullptr);
    return frames;
}

int brightness(const AVFrame& picture, int x, int y) {
    return picture.data[0][y * picture.linesize[0] + x];
}

/// Of the brightness, with `pictures` enlarged to the size of the originals.
double psnr(const std::vector<Frame>& pictures, std::span<const Frame> originals) {
    const int width = originals[0]->width;
    const int height = originals[0]->height;
    Filter enlarger(fmt::format("scale={}:{}", width, height), *pictures.at(0), film_time_base);
    double squares = 0;
    for (std::size_t index = 0; index < pictures.size(); ++index) {
        enlarger.push(pictures[index].get(), [&](Frame picture) {
            for (int y = 0; y < height; ++y) {
                for (int x = 0; x < width; ++x)
                    squares += std::pow(
                        brightness(*picture, x, y) - brightness(*originals[index], x, y), 2);
            }
        });
    }
    const double samples = static_cast<double>(pictures.size()) * width * height;
    return 10 * std::log10(255 * 255 * samples / squares);
}

std::vector<std::int64_t> times_of(const Samples& samples) {
    std::vector<std::int64_t> times;
    times.reserve(samples.packets.size());
    for (const Packet& packet : samples.packets) times.push_back(packet->pts);
    return times;
}

std::vector<std::pair<int, int>> sizes_of(const auto& pictures) {
    std::vector<std::pair<int, int>> sizes;
    sizes.reserve(pictures.size());
    for (const auto& picture : pictures) sizes.emplace_back(picture.width, picture.height);
    return sizes;
}

class Packing : public testing::Test {
protected:
    Packing() { av_log_set_level(AV_LOG_QUIET); }

    void make(const std::string& name, const std::string& arguments) {
        request.input = folder.path() / name;
        run_ffmpeg(arguments, request.input);
    }

    void pack(const Progress& progress = [](double) {}) {
        pack::pack(
            request, progress, [this](const std::string& note) { notes.push_back(note); },
            stop.get_token());
    }

    std::string pack_error() {
        return error_of([this] { pack(); });
    }

    std::string manifest_text() const { return read_file(request.folder / "manifest.mpd"); }
    Manifest manifest() const { return parse_manifest(manifest_text(), "file:///manifest.mpd"); }
    std::vector<AdaptationSet> sets() const { return manifest().periods.at(0).sets; }

    std::string media_file(const std::string& name) const {
        return read_file(request.folder / "media-1" / name);
    }

    Demuxed segment(const std::string& id, std::size_t number) const {
        return demux(as_bytes(media_file(initialization_name(id))),
                     as_bytes(media_file(segment_name(id, std::to_string(number)))), 0s);
    }

    Samples rung(int index, std::size_t number) const {
        return segment(fmt::format("video-{}", index), number).video;
    }

    /// A segment with the frames of its lowest `count` layers joined.
    Samples layers(int count, std::size_t number) const {
        std::vector<Samples> parts;
        parts.reserve(static_cast<std::size_t>(count));
        for (int layer = 0; layer < count; ++layer) parts.push_back(rung(layer, number));
        Samples joined{parts.back().codec};
        for (std::size_t picture = 0; picture < parts[0].packets.size(); ++picture) {
            std::vector<ByteView> frames;
            frames.reserve(parts.size());
            for (const Samples& part : parts) frames.push_back(bytes_of(part.packets.at(picture)));
            const Bytes bytes = join_superframe(frames);
            AVPacket* packet = joined.packets.emplace_back(av_packet_alloc()).get();
            av_new_packet(packet, static_cast<int>(bytes.size()));
            std::ranges::copy(bytes, packet->data);
        }
        return joined;
    }

    std::vector<std::string> files() const {
        std::vector<std::string> names;
        for (const auto& entry : fs::directory_iterator(request.folder))
            names.push_back(entry.path().filename());
        std::ranges::sort(names);
        return names;
    }

    TemporaryFolder folder;
    pack::Request request{.folder = folder.path() / "out"};
    std::stop_source stop;
    std::vector<std::string> notes;
};

TEST(Superframe, SplitsIntoWhatWasJoined) {
    const std::string long_frame(70'000, 'b');
    const std::vector frames{as_bytes("a"), as_bytes(long_frame), as_bytes("cc")};
    const Bytes joined = join_superframe(frames);
    std::vector<std::string_view> parts;
    for (const ByteView part : split_superframe(joined)) parts.push_back(as_text(part));
    EXPECT_THAT(parts, ElementsAre("a", long_frame, "cc"));

    EXPECT_THAT(join_superframe(std::span(frames).first(1)), ElementsAre('a'));
    EXPECT_EQ(split_superframe(as_bytes("no index \xC1")).size(), 1);
    EXPECT_THAT(error_of([&] { split_superframe(ByteView(joined).subspan(1)); }),
                HasSubstr("shorter than its index"));
    EXPECT_THAT(error_of([] { join_superframe(std::vector<ByteView>(9)); }),
                HasSubstr("more than 8"));
}

TEST(PackedSizes, AreTheUsualOnes) {
    EXPECT_THAT(sizes_of(plan_ladder({1920, 1080})),
                ElementsAre(Pair(426, 240), Pair(640, 360), Pair(854, 480), Pair(1280, 720),
                            Pair(1920, 1080)));
    EXPECT_THAT(sizes_of(plan_ladder({360, 640})), ElementsAre(Pair(240, 426), Pair(360, 640)));
    EXPECT_THAT(sizes_of(plan_layers({1280, 720})),
                ElementsAre(Pair(320, 180), Pair(640, 360), Pair(1280, 720)));
    EXPECT_THAT(error_of([] { plan_layers({64, 16}); }), HasSubstr("64x16 is too small"));
}

TEST(PackedSizes, NeverExceedTheSourceAndKeepItsProportions) {
    for (int width = 33; width < 4200; width += 137) {
        for (int height = 32; height < 2300; height += 101) {
            for (const auto plan : {plan_ladder, plan_layers}) {
                for (const PictureFormat& rung : plan({width, height})) {
                    ASSERT_TRUE(rung.width <= width && rung.height <= height);
                    ASSERT_TRUE(rung.width % 2 == 0 && rung.height % 2 == 0);
                    const double shown = av_q2d(rung.pixel_shape) * rung.width / rung.height;
                    ASSERT_NEAR(shown * height / width, 1, 0.01) << width << "x" << height;
                }
            }
        }
    }
}

TEST(PackedBandwidth, CoversABurstAndTheLayersBelow) {
    const Rendition even{.borders = {0, 2, 4, 6, 8}, .sizes = {100, 100, 100, 100}};
    const Rendition bursty{.borders = even.borders, .sizes = {0, 1000, 0, 0}};
    EXPECT_EQ(bandwidth_of({.renditions = {even, bursty}}, 0), 400);
    // The burst has to arrive within the four seconds of @minBufferTime.
    EXPECT_EQ(bandwidth_of({.renditions = {even, bursty}}, 1), 2000);
    EXPECT_EQ(bandwidth_of({.renditions = {even, bursty}, .layered = true}, 1), 2200);
}

TEST(PackedCue, KeepsStylesAndEscapesText) {
    const auto cue = [](const std::string& text) {
        return cue_from_ass("0,0,Default,,0,0,0,," + text, Braces::comment);
    };
    EXPECT_EQ(cue("a, <b> & c --> d").text, "a, &lt;b&gt; &amp; c --&gt; d");
    EXPECT_EQ(cue(R"({\i1}a{\b1}b{\i0}c)").text, "<i>a<b>b</b></i><b>c</b>");
    EXPECT_EQ(cue(R"(a\N\Nb{\p1}m 0 0 l 9 9)").text, "a\nb");
    EXPECT_EQ(cue(R"({\an8}top)").settings, "line:0");
    EXPECT_EQ(cue("a{translator's note}b").text, "ab");
}

TEST_F(Packing, KeyFramesAreAlignedAndOnlyWhereSegmentsBegin) {
    // The change of scene would tempt an encoder to add one.
    make("in.mkv",
         "-f lavfi -i testsrc2=s=512x288:r=5:d=5,negate=enable='gt(t,2.9)' -preset ultrafast");
    pack();
    ASSERT_THAT(sizes_of(sets().at(0).representations),
                ElementsAre(Pair(426, 240), Pair(512, 288)));
    for (const int index : {0, 1}) {
        std::vector<Duration> keys;
        std::size_t pictures = 0;
        for (std::size_t number = 1; number <= 3; ++number) {
            const Samples samples = rung(index, number);
            for (const Frame& picture : decoded(samples)) {
                ++pictures;
                if (picture->pict_type == AV_PICTURE_TYPE_I) keys.emplace_back(picture->pts);
            }
        }
        EXPECT_THAT(keys, ElementsAre(0s, 2s, 4s));
        EXPECT_EQ(pictures, 25);
    }
}

TEST_F(Packing, LayersDependOnAllBelowAndShareTheirTimes) {
    make("in.mkv", moving);
    request.layered = true;
    pack();
    const auto listed = sets().at(0).representations;
    ASSERT_THAT(sizes_of(listed), ElementsAre(Pair(32, 24), Pair(64, 48), Pair(128, 96)));
    EXPECT_THAT(manifest_text(), AllOf(HasSubstr(R"("video-1" dependencyId="video-0" )"),
                                       HasSubstr(R"("video-2" dependencyId="video-0 video-1" )")));
    std::int64_t bytes = 0;
    for (int layer = 0; const Representation& representation : listed) {
        for (const std::size_t number : {1U, 2U}) {
            const Samples samples = rung(layer, number);
            EXPECT_EQ(times_of(samples), times_of(rung(0, number)));
            for (const Packet& packet : samples.packets) {
                EXPECT_EQ(split_superframe(bytes_of(packet)).size(), 1);
                bytes += packet->size;
            }
        }
        EXPECT_GE(representation.bandwidth, 8 * bytes / 3);
        ++layer;
    }
}

TEST_F(Packing, EachLayerImprovesThePictureAndTheTopAloneIsNothing) {
    make("in.mkv", moving + "-qp 0");
    request.layered = true;
    pack();
    const auto originals = decoded(demux({}, as_bytes(read_file(request.input)), 0s).video);
    ASSERT_EQ(originals.size(), 75);
    // The second segment, as it must not need the first.
    double before = 0;
    for (const int count : {1, 2, 3}) {
        const auto pictures = decoded(layers(count, 2));
        ASSERT_EQ(pictures.size(), 25);
        EXPECT_EQ(pictures.back()->width, 16 << count);
        const double quality = psnr(pictures, std::span(originals).last(25));
        EXPECT_GT(quality, before + 1);
        before = quality;
    }
    EXPECT_GT(before, 25);
    EXPECT_THAT(decoded(rung(2, 2)), IsEmpty());
}

TEST_F(Packing, TurnsPhoneVideoUpright) {
    make("flat.mp4", "-f lavfi -i color=black:s=64x32:d=0.2,drawbox=w=16:h=16:c=white:t=fill");
    std::string file = read_file(request.input);
    // The matrix of a phone held upright, which ffmpeg's versions have no common option for.
    constexpr std::size_t matrix_offset = 44;
    Bytes matrix;
    for (const std::int32_t value : {0, 0x10000, 0, -0x10000, 0}) append_big_endian(matrix, value);
    file.replace(file.rfind("tkhd") + matrix_offset, matrix.size(), as_text(matrix));
    write_file(request.input, file);
    pack();
    const auto pictures = decoded(rung(0, 1));
    ASSERT_THAT(std::pair(pictures.at(0)->width, pictures.at(0)->height), Pair(32, 64));
    EXPECT_GT(brightness(*pictures[0], 24, 8), 200);
    EXPECT_LT(brightness(*pictures[0], 8, 8), 50);
}

TEST_F(Packing, KeepsTheShapeOfPixels) {
    make("in.mkv", moving + "-t 0.2 -vf setsar=4/3");
    pack();
    EXPECT_NEAR(sets().at(0).representations.at(0).pixel_aspect, 4.0 / 3, 1e-3);
}

TEST_F(Packing, KeepsUnevenTimesAndFillsEmptySegments) {
    make("in.mkv",
         "-f lavfi -i testsrc2=s=64x48:r=25:d=5 -vf select='lt(n,2)+eq(n,7)+gt(n,122)' "
         "-fps_mode vfr");
    pack();
    std::vector<Duration> times;
    for (std::size_t number = 1; number <= 3; ++number) {
        for (const Frame& picture : decoded(rung(0, number))) times.emplace_back(picture->pts);
    }
    EXPECT_THAT(times, ElementsAre(0ms, 40ms, 280ms, 2s, 4920ms, 4960ms));
}

TEST_F(Packing, SoundStaysInStepWhenItBeginsLate) {
    make("in.ts", moving + "-itsoffset 1 " + tone + "-c:v libx264 -output_ts_offset 50000");
    pack();
    EXPECT_EQ(rung(0, 1).first_key_time(), at(0s));
    const auto onset = [&] {
        for (const Frame& sound : decoded(segment("audio-1", 1).audio)) {
            const auto* samples = reinterpret_cast<const float*>(sound->data[0]);
            for (int index = 0; index < sound->nb_samples; ++index) {
                if (samples[index] > 0.05) return ms(Duration{sound->pts}) + index / 48.0;
            }
        }
        return 0.0;
    };
    EXPECT_NEAR(onset(), 1000, 5);
}

TEST_F(Packing, JoinedRecordingsFollowEachOther) {
    make("in.ts", moving + tone);
    write_file(request.input, read_file(request.input) + read_file(request.input));
    pack();
    EXPECT_NEAR(to_seconds(manifest().end()), 6, 0.2);
}

TEST_F(Packing, TracksKeepTheirLanguagesAndTextStaysText) {
    const fs::path subtitles = folder.path() / "in.srt";
    write_file(subtitles, "1\n00:00:01,000 --> 00:00:02,000\n<i>Tom</i> & Zoé: 1 < {2}\n");
    make("in.mkv", moving + tone + "-i " + subtitles.string() +
                       " -map 0 -map 1 -map 1 -map 2 -c:s copy -c:a ac3 -ac:a:0 6 -metadata:s:a:0 "
                       "language=ger -metadata:s:a:1 title=</Label>&amp;\"é -disposition:a:1 "
                       "comment -metadata:s:s:0 language=fre");
    pack();
    const auto listed = sets();
    ASSERT_EQ(listed.size(), 4);
    EXPECT_EQ(listed[1].language, "de");
    EXPECT_EQ(decoded(segment("audio-1", 1).audio).at(0)->ch_layout.nb_channels, 6);
    EXPECT_EQ(listed[2].label, "</Label>&amp;\"é");
    EXPECT_THAT(listed[2].roles, ElementsAre("commentary"));
    EXPECT_EQ(listed[3].language, "fr");
    const std::string initialization = media_file("text-3-init.mp4");
    const Samples cues =
        demux_text(as_bytes(initialization), as_bytes(media_file("text-3-1.m4s")), 0s).text;
    EXPECT_EQ(Duration{cues.packets.at(1)->pts}, 1s);
    EXPECT_THAT(as_text(bytes_of(cues.packets[1])), HasSubstr("<i>Tom</i> &amp; Zoé: 1 &lt; {2}"));
    EXPECT_THAT(notes, IsEmpty());
}

TEST_F(Packing, BadInputIsNamedAndLeavesNothing) {
    const auto refuses = [&](const std::string& cause) {
        EXPECT_THAT(pack_error(), AllOf(HasSubstr(request.input.string()), HasSubstr(cause)));
        EXPECT_FALSE(fs::exists(request.folder));
    };
    request.input = folder.path();
    refuses("it is a folder");
    request.input /= "in.txt";
    refuses("No such file");
    write_file(request.input, "");
    refuses("it is empty");
    write_file(request.input, std::string(5000, 'a'));
    refuses("not a media file");
    write_file(request.input, "ffconcat version 1.0\nfile in.mp4\n");
    refuses("it is a playlist");
    for (const auto& [name, options] : {std::pair{"in.mp4", ""},
                                        {"fast.mp4", "-movflags faststart"},
                                        {"in.mkv", ""},
                                        {"late.mkv", "-output_ts_offset 5000"},
                                        {"in.avi", ""}}) {
        make(name, moving + options);
        fs::resize_file(request.input, fs::file_size(request.input) / 2);
        refuses("cut short");
    }
}

TEST_F(Packing, AnInterruptedRunLeavesNothing) {
    make("in.mkv", moving);
    EXPECT_THROW(pack([&](double share) {
                     EXPECT_THAT(files(), ElementsAre(".tutti-unfinished"));
                     if (share > 0.9) stop.request_stop();
                 }),
                 Cancelled);
    EXPECT_FALSE(fs::exists(request.folder));
}

TEST_F(Packing, ReplacesOnlyWhenAskedAndOnlyItsOwnFiles) {
    make("in.mkv", moving);
    write_file(request.folder / "notes.txt", "mine");
    pack();
    const std::string first = manifest_text();
    EXPECT_THAT(pack_error(), HasSubstr("give --force"));

    request.replace = true;
    EXPECT_THROW(pack([&](double) { stop.request_stop(); }), Cancelled);
    EXPECT_EQ(manifest_text(), first);
    EXPECT_EQ(decoded(rung(0, 1)).size(), 50);

    stop = {};
    pack();
    EXPECT_THAT(files(), ElementsAre("manifest.mpd", "media-2", "notes.txt"));
    write_file(request.folder / "media-2/poster.png", "mine");
    pack();
    EXPECT_EQ(read_file(request.folder / "media-2/poster.png"), "mine");
}

TEST_F(Packing, TwoRunsDoNotShareAFolder) {
    make("in.mkv", moving + "-frames 1");
    pack([&](double) { EXPECT_THAT(pack_error(), HasSubstr("another tutti pack")); });
    EXPECT_THAT(files(), ElementsAre("manifest.mpd", "media-1"));
}

}  // namespace
}  // namespace tutti::test
