#include "dash/host/file/file_origin.h"

#include <cstdlib>
#include <future>

#include "dash/host/file/encoded_rung.h"
#include "dash/manifest/locate.h"
#include "dash/manifest/parser.h"
#include "dash/media/demux.h"
#include "player/decode/track_decoding.h"
#include "tests/player/rendering.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"

namespace tutti::test {
namespace {

namespace fs = std::filesystem;
using namespace dash;
using namespace dash::host;

/// Twelve seconds, whose pictures tell their numbers as those of a Film do.
const std::string numbered =
    "-f lavfi -i color=s=64x36:r=25:d=12,format=yuv420p,geq=lum='20+4*mod(N,50)':cb=128:cr=128 "
    "-f lavfi -i aevalsrc='0.5*sin(2*PI*440*t)':s=48000:d=12 ";
const std::string h264 = "-c:v libx264 -preset veryfast -g 30 -sc_threshold 0 ";
/// A further sound track, which makes a file too large to be read whole on opening.
const std::string ballast =
    "-f lavfi -i anullsrc=cl=7.1:r=48000:d=12 -map 0 -map 1 -map 2 -c:a:0 ac3 -c:a:1 pcm_s32le ";
/// Enough pixels and bits for a rung below it.
const std::string rich =
    "-f lavfi -i testsrc2=s=640x360:r=10:d=5 -c:v libx264 -preset ultrafast -qp 1 -g 23 -bf 2 ";

class FileOrigin : public testing::Test {
protected:
    FileOrigin() { setenv("XDG_CACHE_HOME", (folder.path() / "cache").c_str(), 1); }
    ~FileOrigin() override { unsetenv("XDG_CACHE_HOME"); }

    std::string make(const std::string& name, const std::string& arguments) const {
        run_ffmpeg(arguments, folder.path() / name);
        return folder.path() / name;
    }

    void open(const std::string& path, const FileOptions& options = {}) {
        origin = open_file(path, options,
                           [this](const std::string& line) { notes.push_back(line); }, {});
        reread();
    }

    void reread() {
        manifest = parse_manifest(as_text(origin->read("manifest.mpd", {})),
                                  "hosted://room/1/manifest.mpd", {});
    }

    const Period& period() const { return manifest.periods.front(); }
    const std::vector<Representation>& rungs() const {
        return period().sets.front().representations;
    }

    std::string name_at(const Representation& rung, Duration time) const {
        return locate(period(), rung, at(time))->resource.url;
    }

    std::vector<double> picture_times(const Representation& rung, Duration time) const {
        const Demuxed media =
            demux({}, origin->read(name_at(rung, time), {}), media_offset(period(), rung));
        std::vector<double> times;
        times.reserve(media.video.packets.size());
        for (const Packet& packet : media.video.packets) times.push_back(ms(Duration{packet->pts}));
        std::ranges::sort(times);
        return times;
    }

    bool is_missing(const std::string& name) const {
        try {
            origin->read(name, {});
        } catch (const FetchError& error) {
            return error.cause() == FetchError::Cause::missing;
        }
        return false;
    }

    std::vector<fs::path> cached() const {
        std::vector<fs::path> files;
        for (const auto& entry : fs::recursive_directory_iterator(folder.path() / "cache/tutti")) {
            if (entry.is_regular_file()) files.push_back(entry.path());
        }
        return files;
    }

    TemporaryFolder folder;
    std::vector<std::string> notes;
    std::shared_ptr<dash::host::Origin> origin;
    Manifest manifest;
};

/// The tone of `numbered` has no step this large, unless a piece is missing or doubled.
void expect_smooth_tone(const std::vector<float>& sound) {
    constexpr std::size_t second = 48000;
    ASSERT_GE(sound.size(), 11 * second);
    float step = 0;
    for (std::size_t at = second; at < 11 * second; ++at)
        step = std::max(step, std::abs(sound[at] - sound[at - 1]));
    EXPECT_GT(step, 0.02);
    EXPECT_LT(step, 0.05);
}

struct Recipe {
    std::string name;
    std::string arguments;
    bool is_copied = true;
};

void PrintTo(const Recipe& recipe, std::ostream* out) {
    *out << recipe.name;
}

class EveryKindOfFile : public FileOrigin, public testing::WithParamInterface<Recipe> {};

TEST_P(EveryKindOfFile, PlaysWholeAndFromTheMiddle) {
    const std::string path = make(GetParam().name, numbered + GetParam().arguments);
    const std::string before = read_file(path);
    open(path);
    EXPECT_EQ(rungs().back().id == "video-original", GetParam().is_copied);
    EXPECT_NEAR(to_seconds(manifest.end()), 12, 0.15);

    const Rendering whole = render(path);
    EXPECT_EQ(whole.numbers, frames(0, 300));
    expect_smooth_tone(whole.sound);
    // In AVI the pictures come as late as the decoder makes them.
    const std::vector<int> rest = render(path, at(8300ms)).numbers;
    EXPECT_NEAR(static_cast<double>(rest.size()), 93, path.ends_with(".avi") ? 2 : 0);
    EXPECT_EQ(rest, frames(300 - static_cast<int>(rest.size()), 300));
    EXPECT_TRUE(read_file(path) == before);
}

INSTANTIATE_TEST_SUITE_P(
    FileOrigin, EveryKindOfFile,
    testing::Values(
        Recipe{"-é a:b.mp4", h264},
        Recipe{"fragments.mp4", h264 + "-movflags frag_keyframe+delay_moov"},
        Recipe{"late.mkv", h264 + "-c:a flac -output_ts_offset 5000"},
        Recipe{"wrapping.ts", h264 + "-c:a aac -output_ts_offset 95437"},
        Recipe{"ten-bits.mkv",
               "-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=30 -pix_fmt "
               "yuv420p10le -c:a ac3"},
        Recipe{"a.webm", "-c:v libvpx -deadline realtime -g 30 -c:a libopus"},
        Recipe{"mpeg4.avi", "-c:v mpeg4 -q:v 1 -bf 2 -c:a mp3"},
        Recipe{"h264.avi", h264 + "-c:a pcm_alaw", false}, Recipe{"indexed.mov", ballast + h264},
        Recipe{"indexed.mkv", ballast + h264},
        Recipe{"unindexed.ts", h264 + "-c:a aac -muxrate 12M"},
        Recipe{
            "uneven.ts",
            h264 + "-g 999 -force_key_frames 0,1,2,3,4,5,6,7,8,9,10,11.5 -c:a mp2 -muxrate 12M"}));

TEST_F(FileOrigin, KeepsUnevenTimes) {
    open(make("a.mkv",
              numbered + "-vf select='lt(n,2)+eq(n,7)+eq(n,40)' -fps_mode vfr -an " + h264));
    EXPECT_THAT(picture_times(rungs().back(), 0s), ElementsAre(0, 40, 280, 1600));
}

TEST_F(FileOrigin, EncodesAPictureWhoseKeyFramesAreTooFarApart) {
    const std::string path =
        make("a.ts", numbered + h264 + "-vf setpts=4*PTS -r 25/4 -g 999 -an -muxrate 3M");
    open(path);
    EXPECT_EQ(rungs().back().id, "video-64x36");
    EXPECT_EQ(render(path, at(32s)).numbers, frames(200, 300));
}

TEST_F(FileOrigin, BeginsWhereATrimmedMp4Does) {
    const std::string whole = make("whole.mp4", numbered + h264 + "-g 150");
    EXPECT_EQ(render(make("trimmed.mp4", "-ss 5 -i " + whole + " -c copy")).numbers,
              frames(125, 300));
}

TEST_F(FileOrigin, PlaysOnAfterTheSoundHasEnded) {
    EXPECT_EQ(render(make("a.mkv", numbered + h264 + "-af atrim=end=1 -c:a aac")).numbers,
              frames(0, 300));
}

TEST_F(FileOrigin, LeavesAnEncryptedFileToThePlayer) {
    const std::string zeros(32, '0');
    const std::string path = make(
        "a.mp4",
        numbered + h264 +
            fmt::format("-encryption_scheme cenc-aes-ctr -encryption_key {0} -encryption_kid {0}",
                        zeros));
    EXPECT_THAT(error_of([&] { open(path); }), HasSubstr("it is encrypted"));
    StreamOptions options;
    options.preferences.keys[KeyId{}] = {};
    EXPECT_EQ(render(path, {}, options).numbers, frames(0, 300));
}

TEST_F(FileOrigin, PlaysSoundAlone) {
    for (const char* name : {"a.mp3", "a.flac", "a.ogg", "a.wav", "a.m4a"}) {
        SCOPED_TRACE(name);
        expect_smooth_tone(render(make(name, numbered + "-vn")).sound);
    }
}

TEST_F(FileOrigin, ShowsAPhoneVideoUpright) {
    // Stored with a white left half, and marked to be turned a quarter anticlockwise.
    const std::string path =
        make("turned.mp4", "-f lavfi -i color=white:s=32x36:d=0.2,pad=64:36 " + h264);
    std::string bytes = read_file(path);
    Bytes matrix;
    for (const std::int32_t term : {0, -65536, 0, 65536, 0}) append_big_endian(matrix, term);
    bytes.replace(bytes.find("tkhd") + 44, matrix.size(), as_text(matrix));
    write_file(path, bytes);

    Stream stream(open_presentation(path, {}, {}), {}, {});
    EXPECT_EQ(stream.manifest()->periods[0].sets[0].representations[0].height, 64);
    int pictures = 0;
    const auto check = [&pictures](player::Picture picture) {
        const AVFrame& frame = *picture.frame;
        ASSERT_EQ(frame.height, 64);
        EXPECT_LT(frame.data[0][0], 30);
        EXPECT_GT(frame.data[0][std::ptrdiff_t{63} * frame.linesize[0]], 220);
        ++pictures;
    };
    player::decode_pictures(stream, {}, {.deliver = check, .playhead = [] { return MediaTime{}; }},
                            {});
    EXPECT_EQ(pictures, 5);
}

TEST_F(FileOrigin, BringsAllSoundTracksAndSubtitles) {
    const std::string cues = folder.path() / "a.srt";
    write_file(cues, "1\n00:00:08,000 --> 00:00:11,000\nGrüße\n");
    open(make("a.mkv", numbered + "-i " + cues +
                           " -map 0 -map 1 -map 1 -map 2 -map 0 -af apad=whole_dur=20 -c:a flac " +
                           h264 + "-metadata:s:a:1 language=ger -metadata:s:s:0 language=fre"));
    const auto& sets = period().sets;
    ASSERT_EQ(sets.size(), 4);
    EXPECT_EQ(sets[2].language, "de");
    EXPECT_EQ(sets[3].language, "fr");
    EXPECT_THAT(notes, ElementsAre(HasSubstr("the picture in stream 4 is left out")));
    const Representation& text = sets[3].representations.front();
    EXPECT_THAT(origin->read(initialization_of(text)->url, {}), Not(IsEmpty()));
    for (const Duration time : {9s, 15s})
        EXPECT_THAT(std::string(as_text(origin->read(name_at(text, time), {}))),
                    HasSubstr("Grüße"));
}

TEST_F(FileOrigin, ALowerRungShowsTheSamePicturesWithinItsBandwidth) {
    const std::string path = make("a.mp4", rich);
    open(path);
    ASSERT_EQ(rungs().size(), 2);
    for (const Duration time : {4s, 0s})
        EXPECT_EQ(picture_times(rungs()[0], time), picture_times(rungs()[1], time));
    EXPECT_LT(8.0 * static_cast<double>(origin->read(name_at(rungs()[0], 0s), {}).size()) / 2.3,
              rungs()[0].bandwidth);

    const std::uint64_t with_ladder = fingerprint(manifest);
    open(path, {.ladder = false});
    EXPECT_EQ(rungs().size(), 1);
    EXPECT_EQ(fingerprint(manifest), with_ladder);
}

TEST_F(FileOrigin, GivesEveryoneTheSameBytes) {
    open(make("a.mkv", rich));
    for (const Representation& rung : rungs()) {
        const auto read = [&] { return origin->read(name_at(rung, 3s), {}); };
        auto other = std::async(std::launch::async, read);
        EXPECT_TRUE(read() == other.get());
    }
    EXPECT_EQ(cached().size(), 1);
    origin.reset();
    EXPECT_TRUE(fs::is_empty(folder.path() / "cache/tutti"));
}

TEST_F(FileOrigin, DropsARungThatItCannotStore) {
    write_file(folder.path() / "cache", "in the way");
    open(make("a.mkv", rich));
    EXPECT_FALSE(is_missing(name_at(rungs().front(), 0s)));
    EXPECT_TRUE(is_missing(name_at(rungs().front(), 3s)));
    EXPECT_THAT(notes, ElementsAre(AllOf(HasSubstr("no longer offered"),
                                         HasSubstr("cannot write to the cache"))));
    reread();
    EXPECT_EQ(rungs().size(), 1);
}

TEST_F(FileOrigin, ServesItsOnlyRungWithoutACache) {
    write_file(folder.path() / "cache", "in the way");
    open(make("a.avi", numbered + "-t 4 -an -c:v huffyuv"));
    for (const Duration time : {0s, 3s}) EXPECT_EQ(picture_times(rungs().front(), time).size(), 50);
    EXPECT_THAT(notes, ElementsAre(HasSubstr("cannot write to the cache")));
}

TEST_F(FileOrigin, FilmsThatShareACacheKeepTheirOwnPictures) {
    const FileOptions shared;
    for (const int rate : {25, 10}) {
        open(make(fmt::format("{}.avi", rate),
                  numbered + fmt::format("-t 4 -an -r {} -c:v huffyuv", rate)),
             shared);
        EXPECT_EQ(picture_times(rungs().front(), 0s).size(), 2 * rate);
    }
    EXPECT_EQ(cached().size(), 2);
}

TEST_F(FileOrigin, TheCacheKeepsItsBoundAndClearsUpAfterACrash) {
    write_file(folder.path() / "cache/tutti/film-crashed/a", "left behind");
    SegmentCache cache(10);
    cache.store("a", Bytes(4));
    cache.store("b", Bytes(4));
    cache.find("a");
    cache.store("c", Bytes(4));
    SegmentCache::remove_abandoned();
    EXPECT_EQ(cached().size(), 2);
    EXPECT_TRUE(cache.find("a"));
    EXPECT_FALSE(cache.find("b"));
}

TEST(EncodingPace, ForgivesOneSlowSegmentButNotManyOfThem) {
    Pace pace;
    pace.add(1h, 2s);
    EXPECT_FALSE(pace.is_too_slow());
    for (int segment = 0; segment < 9; ++segment) pace.add(1s, 2s);
    for (int segment = 0; segment < 5; ++segment) pace.add(3s, 2s);
    EXPECT_FALSE(pace.is_too_slow());
    pace.add(3s, 2s);
    EXPECT_TRUE(pace.is_too_slow());
}

TEST_F(FileOrigin, HasNothingThatTheManifestDoesNotList) {
    const std::string path = make("a.mp4", numbered + h264 + "-t 1");
    open(path);
    EXPECT_FALSE(is_missing("media/video-original-1.mkv"));
    for (const char* name :
         {"", "-", "a.mp4", "../a.mp4", path.c_str(), "media/video-original-0.mkv",
          "media/video-original-2.mkv", "media/video-original-01.mkv", "media/video-original-1.m4s",
          "media/video-original-init.mp4", "media/../media/video-original-1.mkv",
          "media/audio-7-1.mkv"})
        EXPECT_TRUE(is_missing(name)) << name;
}

TEST_F(FileOrigin, SaysWhyAFileCannotBeOpened) {
    const auto complaint = [this](const std::string& path) {
        return error_of([&] { open(path); });
    };
    EXPECT_THAT(complaint(folder.path() / "none.mkv"), HasSubstr("No such file"));
    EXPECT_THAT(complaint(folder.path()), HasSubstr("a folder"));
    write_file(folder.path() / "notes.txt", "Bring popcorn.\n");
    EXPECT_THAT(complaint(folder.path() / "notes.txt"), HasSubstr("not a media file"));
    for (const char* name : {"a.mp4", "a.mkv", "a.avi"}) {
        const std::string path = make(name, numbered + h264);
        fs::resize_file(path, fs::file_size(path) / 2);
        EXPECT_THAT(complaint(path), HasSubstr("cut short")) << name;
    }
    for (const char* padding : {"", "-muxrate 8M"}) {
        const std::string part = read_file(make("a.ts", numbered + h264 + padding));
        write_file(folder.path() / "joined.ts", part + part);
        EXPECT_THAT(complaint(folder.path() / "joined.ts"), HasSubstr("clock jumps back"));
    }
}

TEST_F(FileOrigin, TellsAMediaFileFromAManifestOrAUrl) {
    write_file(folder.path() / "manifest", "\xEF\xBB\xBF\n<MPD/>");
    EXPECT_FALSE(is_media_file(folder.path() / "manifest"));
    EXPECT_FALSE(is_media_file("film.mpd"));
    EXPECT_FALSE(is_media_file("https://example.org/film.mp4"));
    EXPECT_TRUE(is_media_file("-part 1: é.mkv"));
}

}  // namespace
}  // namespace tutti::test
