#include "dash/host/live/live_origin.h"

#include <future>
#include <random>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "dash/host/library.h"
#include "dash/host/live/inbox.h"
#include "dash/host/live/picture_rungs.h"
#include "dash/host/live/plan.h"
#include "dash/host/live/rate_rule.h"
#include "dash/host/live/segment_window.h"
#include "dash/host/live/source_clock.h"
#include "dash/host/live/source_name.h"
#include "dash/manifest/locate.h"
#include "dash/manifest/parser.h"
#include "tests/player/rendering.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace tutti::test {
namespace {

using namespace dash;
using namespace dash::host::live;

double after(RateRule& rule, int reports, double busy) {
    double share = 0;
    while (reports-- > 0) share = rule.report(busy);
    return share;
}

TEST(LiveRate, IgnoresABurstAndGivesWayToAShortage) {
    RateRule rule;
    for (const double busy : {1.0, 0.3, 1.0, 0.8, 1.0}) EXPECT_EQ(rule.report(busy), 1);
    EXPECT_LT(rule.report(1), 1);
    EXPECT_EQ(after(rule, 20, 1), RateRule::least_share);
}

TEST(LiveRate, RecoversOnlyAfterALastingCalm) {
    RateRule rule;
    const double lowered = after(rule, 4, 1);
    EXPECT_EQ(after(rule, 50, 0.8), lowered);
    EXPECT_EQ(after(rule, 50, NAN), lowered);
    EXPECT_EQ(after(rule, 4, 0.1), lowered);
    EXPECT_GT(rule.report(0.1), lowered);
    EXPECT_EQ(after(rule, 30, 0.1), 1);
}

TEST(LiveRate, SettlesBelowWhatTheUplinkCarries) {
    for (const double capacity : {0.3, 0.5, 0.8, 1.05}) {
        RateRule rule;
        double share = 1;
        for (int report = 0; report < 200; ++report) {
            share = rule.report(std::min(1.0, share / capacity));
            if (report < 30) continue;
            EXPECT_LT(share, capacity);
            EXPECT_GT(share, 0.6 * capacity);
        }
    }
}

TEST(LiveClock, AStalledSourceGoesOnFromWhereItWas) {
    SourceClock clock(false);
    EXPECT_EQ(clock.place(1h, at(0s)), at(0s));
    EXPECT_EQ(clock.place(1h + 1s, at(0s)), at(1s));
    EXPECT_EQ(clock.place(1h + 2s, at(2100ms)), at(2s));
    EXPECT_EQ(clock.place(1h + 3s, at(9s)), at(9s));
    EXPECT_EQ(clock.place(1h + 4s, at(9s)), at(10s));
    EXPECT_EQ(clock.place(1h, at(9s)), at(6s)) << "a track far behind the other moves nothing";
}

TEST(LiveClock, ADevicesBacklogAddsNoDelay) {
    SourceClock clock(true);
    for (const Duration stamp : {5s, 6s, 7s}) EXPECT_EQ(clock.place(stamp, at(0s)), at(0s));
    EXPECT_EQ(clock.place(8s, at(1020ms)), at(1s));
}

std::string planned(int width, int height, AVRational rate) {
    const Plan plan = plan_for({.width = width, .height = height, .rate = rate}, false);
    std::string text;
    for (const auto& rung : plan.rungs) text += fmt::format("{}x{} ", rung.width, rung.height);
    return text + fmt::format("{}/{}", plan.top().rate.num, plan.top().rate.den);
}

TEST(LivePlan, StaysWithinWhatTwoCoresManage) {
    EXPECT_EQ(planned(3840, 2160, {60000, 1001}), "320x180 640x360 1280x720 30000/1001");
    EXPECT_EQ(planned(1366, 768, {50, 1}), "340x192 682x384 1366x768 25/1");
    EXPECT_EQ(planned(641, 481, {1, 5}), "320x240 640x480 10/1");
}

TEST(LivePlan, ASlowEncoderSkipsPicturesButNoSegment) {
    const Plan plan = plan_for({.width = 64, .height = 36, .rate = {20, 1}}, false);
    EXPECT_EQ(plan.slot_after(2, at(300ms)), 3);
    EXPECT_EQ(plan.slot_after(2, at(750ms)), 10);
    EXPECT_EQ(plan.slot_after(2, at(1h)), 20);
    EXPECT_EQ(plan.slot_after(20, at(1h)), 40);
}

Frame frame_at(Duration time) {
    Frame frame(av_frame_alloc());
    frame->pts = time.count();
    return frame;
}

TEST(LiveInbox, KeepsJitteringPicturesInTheirSlots) {
    Inbox inbox;
    for (const Duration time : {21ms, 59ms, 101ms, 139ms}) inbox.add_picture(frame_at(time));
    EXPECT_EQ(inbox.take_picture(at(0ms), 40ms), nullptr);
    for (int slot = 1; slot <= 4; ++slot)
        EXPECT_NE(inbox.take_picture(at(slot * 40ms), 40ms), nullptr);
}

TEST(LiveInbox, DropsTheOldestWhenNobodyTakesThem) {
    Inbox inbox;
    for (int second = 0; second < 5000; ++second) {
        inbox.add_picture(frame_at(second * 1s));
        inbox.add_sound(frame_at(second * 1s));
    }
    EXPECT_EQ(inbox.take_sound(forever).size(), Inbox::most_sounds);
    EXPECT_EQ(inbox.take_picture(at(4900s), 1s), nullptr);
    EXPECT_EQ(film_time(inbox.take_picture(at(2h), 1s)->pts), at(4999s));
}

TEST(LiveWindow, ListsExactlyWhatItHolds) {
    SegmentWindow window(false, 10s, WallClock::now());
    for (std::uint8_t second = 1; second <= 100; ++second)
        window.add({Kind::video, 1, second, {{{"v", "avc1.64001f", 1000}, {0}, {second}}}});
    const Manifest manifest = parse_manifest(window.manifest({}), "");
    const Period& period = manifest.periods[0];
    const Representation& rung = period.sets[0].representations[0];
    EXPECT_EQ(manifest.live->time_shift, 10s);
    EXPECT_EQ(manifest.end(), forever);
    EXPECT_EQ(locate(period, rung, at(0s))->start, at(88s));
    EXPECT_THAT(window.file(locate(period, rung, at(0s))->resource.url), ElementsAre(89));
    EXPECT_THAT(window.file(locate(period, rung, at(99s))->resource.url), ElementsAre(100));
    EXPECT_FALSE(locate(period, rung, at(100s)));
    EXPECT_THROW(window.file("v-88.m4s"), FetchError);

    window.close();
    const Manifest last = parse_manifest(window.manifest({}), "");
    EXPECT_EQ(last.end(), at(100s));
    EXPECT_EQ(last.live->availability_start, manifest.live->availability_start);
}

TEST(LiveRungs, RunningEncodersFollowTheLimitDownAndUp) {
    av_log_set_level(AV_LOG_QUIET);
    const Plan plan = plan_for({.width = 192, .height = 108, .rate = {25, 1}}, false);
    PictureRungs rungs(plan.rungs);
    std::minstd_rand random;
    Ticks time = 0;
    const auto bits_of_a_second = [&](double share) {
        rungs.limit(share);
        Cut cut;
        for (int slot = 1; slot <= 3 * 25; ++slot) {  // until the encoder's buffer has settled
            const Frame picture = frame_at(0s);
            picture->width = 192;
            picture->height = 108;
            picture->format = AV_PIX_FMT_YUV420P;
            av_frame_get_buffer(picture.get(), 0);
            std::generate_n(picture->buf[0]->data, picture->buf[0]->size,
                            [&] { return 100 + random() % 50; });
            rungs.add(*picture, std::exchange(time, time + plan.slot_ticks));
            if (slot % 25 == 0) cut = rungs.cut(time);
        }
        const Cut::Part& top = cut.parts.back();
        return 8.0 * static_cast<double>(top.media.size()) /
               static_cast<double>(top.rung.bandwidth);
    };
    EXPECT_NEAR(bits_of_a_second(1), 1, 0.3);
    EXPECT_NEAR(bits_of_a_second(0.25), 0.25, 0.15);
    EXPECT_NEAR(bits_of_a_second(1), 1, 0.3);
}

TEST(LiveSourceName, TellsDevicesFormatsAndFilesApart) {
    const auto meaning = [](const std::string& text) {
        const SourceName name = parse_source_name(text, ":7");
        return name.format + " " + name.address;
    };
    EXPECT_EQ(meaning("screen"), "x11grab :7");
    EXPECT_EQ(meaning(":1.0"), "x11grab :1.0");
    EXPECT_EQ(meaning("/dev/video2"), "v4l2 /dev/video2");
    EXPECT_EQ(meaning("alsa:hw:0"), "alsa hw:0");
    EXPECT_EQ(meaning("h264:-"), "h264 -");
    EXPECT_EQ(meaning("films/a:b.mkv"), " films/a:b.mkv");
    EXPECT_THAT(error_of([] { parse_source_name("screen", ""); }), HasSubstr("DISPLAY is not set"));
    EXPECT_THAT(error_of([] { parse_source_name("rtsp://x/y", ""); }), HasSubstr("pipe it in"));
}

/// A busy machine rightly leaves pictures out, so these tests never count them.
class LiveOrigin : public testing::Test {
protected:
    LiveOrigin() { av_log_set_level(AV_LOG_QUIET); }
    ~LiveOrigin() override { close_pipe(); }

    /// A flat picture whose Film::number_of is `number`.
    static std::string grey(int number, std::string_view options) {
        return fmt::format("color=r=25:{},format=yuv420p,lutyuv=y={}", options, 20 + 4 * number);
    }

    void open(const std::string& source, const std::string& sound = "") {
        origin = host::open_live({source, sound, 1h},
                                 [this](const std::string& notice) {
                                     if (notice.find("sends no pictures") != std::string::npos)
                                         stalled = true;
                                 },
                                 {});
        url = library->add(origin);
    }

    StreamOptions options() {
        return {.network = {.hosted = std::bind_front(&host::Library::get, &*library)},
                .retry = {.outage_patience = 1h}};
    }

    Manifest manifest() const {
        return parse_manifest(as_text(origin->read("manifest.mpd", {})), url);
    }
    Rendering watch() { return render(url, {}, options()); }

    std::string recording(const std::string& name, const std::string& arguments) const {
        run_ffmpeg(arguments, folder.path() / name);
        return read_file(folder.path() / name);
    }

    /// Its reading end is open too, so that a write neither waits nor fails.
    std::string open_pipe() {
        std::string path = folder.path() / "pipe";
        mkfifo(path.c_str(), 0600);
        pipe = ::open(path.c_str(), O_RDWR | O_CLOEXEC);
        return path;
    }
    void feed(std::string_view bytes) const {
        ASSERT_EQ(write(pipe, bytes.data(), bytes.size()), std::ssize(bytes));
    }
    void close_pipe() {
        if (pipe >= 0) close(std::exchange(pipe, -1));
    }

    /// Two seconds of a transport stream that fit into a pipe.
    std::string transport_stream(int number, const std::string& size) const {
        return recording(size + ".ts",
                         fmt::format("-f lavfi -i {} -f lavfi -i sine -t 2 -c:v libx264 "
                                     "-preset ultrafast -c:a mp2 -b:a 32k",
                                     grey(number, "s=" + size)));
    }

    TemporaryFolder folder;
    int pipe = -1;
    std::atomic<bool> stalled = false;
    std::optional<host::Library> library{std::in_place};
    std::shared_ptr<host::Origin> origin;
    std::string url;
};

float peak_of(const Rendering& rendering) {
    return rendering.sound.empty() ? 0 : std::ranges::max(rendering.sound);
}

TEST_F(LiveOrigin, PlaysAGeneratedSourceFromWhileItRunsToItsEnd) {
    open("lavfi:" + grey(7, "s=64x36:d=6") + "[out0];sine=d=6[out1]");
    const Manifest first = manifest();
    const Rendering rendering = watch();
    EXPECT_THAT(rendering.numbers, AllOf(Not(IsEmpty()), testing::Each(7)));
    EXPECT_GT(peak_of(rendering), 0.05);

    const Manifest last = manifest();
    EXPECT_GE(last.end(), at(5950ms));
    EXPECT_NEAR(static_cast<double>(rendering.sound.size()) / 48000, to_seconds(last.end()), 0.2);
    EXPECT_EQ(fingerprint(last), fingerprint(first));
    EXPECT_EQ(last.live->suggested_delay, 4s);
    EXPECT_EQ(last.live->clocks.at(0).scheme, "urn:mpeg:dash:utc:direct:2014");
    EXPECT_EQ(last.periods[0].sets.at(0).representations.size(), 2);
}

TEST_F(LiveOrigin, EveryRungHasEverySegmentFromAKeyFrameOn) {
    open("lavfi:testsrc2=s=64x36:r=60000/1001:d=2.5");
    for (const int height : {18, 36}) {
        Presentation presentation = open_presentation(url, options().network, {});
        ASSERT_TRUE(eventually([&] { return manifest().end() != forever; }));
        presentation.manifest = manifest();
        std::erase_if(presentation.manifest.periods[0].sets[0].representations,
                      [&](const Representation& rung) { return rung.height != height; });
        Stream stream(std::move(presentation), options(), [](const std::string&) {});
        for (const MediaTime time : {at(0ms), at(1001ms), at(2002ms)}) {
            const SegmentPtr segment = stream.read(Kind::video, time, {});
            EXPECT_EQ(segment->start, time);
            EXPECT_EQ(segment->samples.first_key_time(), time);
            EXPECT_EQ(segment->samples.codec->height, height);
        }
    }
}

TEST_F(LiveOrigin, PacesAFileAndTakesSoundFromElsewhere) {
    recording("a:b.mp4", "-f lavfi -i " + grey(9, "s=64x36:d=2"));
    const WallTime before = WallClock::now();
    open(folder.path() / "a:b.mp4", "lavfi:sine=r=22050");
    const Rendering rendering = watch();
    EXPECT_GE(WallClock::now() - before, 2s);  // a slow machine only makes it later
    EXPECT_THAT(rendering.numbers, AllOf(Not(IsEmpty()), testing::Each(9)));
    EXPECT_GT(peak_of(rendering), 0.05);
}

TEST_F(LiveOrigin, APipeMayStallAndComeBackWithAnotherSizeAndOtherTimes) {
    const std::string second = transport_stream(30, "48x48");
    const std::string path = open_pipe();
    feed(transport_stream(10, "64x36"));
    open(path);
    ASSERT_TRUE(eventually([&] { return stalled.load(); }));
    EXPECT_EQ(manifest().end(), forever);
    feed(second);
    close_pipe();

    const Rendering rendering = watch();
    EXPECT_EQ(rendering.numbers.front(), 10);
    EXPECT_EQ(rendering.numbers.back(), 30);
    EXPECT_THAT(rendering.heights, testing::Each(testing::AnyOf(18, 36)));
    EXPECT_GE(manifest().end(), at(6s));
    EXPECT_NEAR(static_cast<double>(rendering.sound.size()) / 48000, to_seconds(manifest().end()),
                0.2);
}

TEST_F(LiveOrigin, ReadsStandardInput) {
    recording("bare.h264", "-f lavfi -i " + grey(5, "s=64x36:d=1"));
    const int original = dup(STDIN_FILENO);
    ASSERT_NE(std::freopen((folder.path() / "bare.h264").c_str(), "r", stdin), nullptr);
    open("-");
    dup2(original, STDIN_FILENO);
    close(original);
    EXPECT_THAT(watch().numbers, AllOf(Not(IsEmpty()), testing::Each(5)));
}

TEST_F(LiveOrigin, StopsWhileAPipeIsSilent) {
    const std::string path = open_pipe();
    std::stop_source stop;
    auto opening =
        std::async(std::launch::async, [&] { host::open_live({path}, {}, stop.get_token()); });
    opening.wait_for(100ms);  // the stop works wherever it lands; most likely it is in the wait
    stop.request_stop();
    EXPECT_THROW(opening.get(), Cancelled);

    feed(transport_stream(10, "64x36"));
    open(path);
    ASSERT_TRUE(eventually([&] { return stalled.load(); }));
    library.reset();
    origin.reset();
}

TEST_F(LiveOrigin, SharesAScreen) {
    const Process screen{{"Xvfb", "-displayfd", "1", "-screen", "0", "128x96x24", "-wr",
                          "-nocursor", "-nolisten", "tcp", "-noreset"}};
    const std::string display = ":" + screen.first_line();
    EXPECT_THAT(error_of([&] { open(display + ".9"); }),
                HasSubstr("the display " + display + ".9: there is no such X screen"));

    open(display);
    {
        Stream stream(open_presentation(url, options().network, {}), options(),
                      [](const std::string&) {});
        const SegmentPtr segment = stream.read(Kind::video, at(2s), {});
        EXPECT_EQ(segment->samples.first_key_time(), at(2s));
        EXPECT_EQ(segment->samples.codec->width * 3, segment->samples.codec->height * 4);
    }
    const Bytes start = origin->read("video-1-init.mp4", {});
    const Bytes rest = origin->read("video-1-3.m4s", {});
    write_file(folder.path() / "seen.mp4", fmt::format("{}{}", as_text(start), as_text(rest)));
    const std::string pixel =
        recording("pixel.gray", fmt::format("-i {} -frames:v 1 -s 1x1 -pix_fmt gray -f rawvideo",
                                            (folder.path() / "seen.mp4").string()));
    EXPECT_GT(as_bytes(pixel).front(), 230) << "the root window is white";
    library.reset();
    origin.reset();
}

TEST_F(LiveOrigin, AShortUplinkShrinksTheSegments) {
    open("lavfi:color=gray:s=192x108:r=25,noise=alls=40:allf=t");
    for (int report = 0; report < 20; ++report) library->report_uplink(1);
    const Manifest current = manifest();
    const Period& period = current.periods[0];
    const Representation& top = period.sets[0].representations.back();
    // One that began well after the reports, however late they were.
    const auto listed = top.addressing.timeline->end().value() / top.addressing.timescale;
    ASSERT_TRUE(eventually([&] {
        const auto timeline = manifest().periods[0].sets[0].representations[0].addressing.timeline;
        return timeline->end().value() / top.addressing.timescale >= listed + 2;
    }));
    const Bytes segment = origin->read(fmt::format("{}-{}.m4s", top.id, listed + 2), {});
    EXPECT_LT(8 * std::ssize(segment), top.bandwidth / 2);
}

TEST_F(LiveOrigin, HasNothingButThePresentation) {
    open("lavfi:testsrc2=s=64x36:d=0.04");
    EXPECT_NE(manifest().end(), forever);
    EXPECT_THAT(origin->read("video-0-1.m4s", {}), Not(IsEmpty()));
    for (const char* name :
         {"", "video-0-0.m4s", "video-0-01.m4s", "video-0-9999.m4s", "video-2-1.m4s",
          "audio-init.mp4", "./manifest.mpd", "../1/video-0-1.m4s"}) {
        EXPECT_THAT([&] { origin->read(name, {}); },
                    testing::Throws<FetchError>(
                        testing::Property(&FetchError::cause, FetchError::Cause::missing)))
            << name;
    }
}

TEST_F(LiveOrigin, NamesWhatIsWrongWithASource) {
    const auto failure = [this](const std::string& source, const std::string& sound = "") {
        return error_of([&] { open(source, sound); });
    };
    write_file(folder.path() / "empty", "");
    write_file(folder.path() / "letter", "Dear friends, the film begins at eight.");
    write_file(folder.path() / "list", "ffconcat version 1.0\nfile letter\n");
    EXPECT_THAT(failure(folder.path() / "list"), HasSubstr("it is a playlist"));
    EXPECT_THAT(failure("/dev/video-absent"), HasSubstr("camera /dev/video-absent: No such file"));
    EXPECT_THAT(failure(folder.path() / "absent"), HasSubstr("absent: No such file"));
    EXPECT_THAT(failure(folder.path()), HasSubstr("Is a directory"));
    EXPECT_THAT(failure(folder.path() / "empty"), HasSubstr("it is empty"));
    EXPECT_THAT(failure(folder.path() / "letter"), HasSubstr("not a stream that FFmpeg can read"));
    EXPECT_THAT(failure("tape:1"), HasSubstr("no device or format called tape"));
    EXPECT_THAT(failure("lavfi:nonsense"), HasSubstr("does not accept this filter graph"));
    EXPECT_EQ(failure("lavfi:sine"), "lavfi:sine has no picture");
    EXPECT_EQ(failure("lavfi:color", "lavfi:testsrc2"), "lavfi:testsrc2 has no sound");
    EXPECT_THAT(failure("-", "-"), HasSubstr("only once"));
}

}  // namespace
}  // namespace tutti::test
