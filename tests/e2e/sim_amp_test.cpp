#include "base/xml.h"
#include "tests/e2e/viewer_process.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

class SimAmp : public testing::Test {
protected:
    /// Loud but from 6 to 9 s, or moving but then.
    std::string make(const std::string& name, const std::string& options, bool sound = true) const {
        std::string path = folder.path() / name;
        const std::string picture =
            sound ? "color=s=64x36" : "testsrc2=s=160x90,drawbox=t=fill:enable='between(t,6,9)'";
        run_ffmpeg(
            "-f lavfi -i " + picture +
                " -f lavfi -i aevalsrc='0.5*sin(2*PI*440*t)*(1-between(t,6,9))':s=48000 -t 14 " +
                options,
            path);
        return path;
    }

    static Json simulate(const std::string& film, Words options = {}) {
        options.insert(options.begin(),
                       {"sim", "amp", film, "--at", "2", "--gap", "0.5", "--json"});
        const Outcome outcome = run(tutti(options));
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return Json::parse(outcome.out);
    }

    TemporaryFolder folder;
};

TEST_F(SimAmp, FindsTheCalmPassageInEveryKindOfFile) {
    for (const std::string& film :
         {make("a.mp4", "-preset ultrafast"), make("a.ts", "-c:v mpeg2video"),
          make("sound.flac", "-vn"), make("picture.webm", "-an -deadline realtime", false),
          make("a.mpd", "-preset ultrafast")}) {
        const Json sections = simulate(film).at("sections");
        EXPECT_GT(sections.front().at("start_s"), 5.8) << film;
        EXPECT_LT(sections.back().at("end_s"), 9.2) << film;
    }
}

TEST_F(SimAmp, AssessesDrawsAndRecordsEachMethod) {
    const std::string film = make("a.flac", "-vn");
    const std::string svg = folder.path() / "plan.svg", wav = folder.path() / "heard.wav";
    for (const char* method : {"dynamic", "paper", "qoecamp", "static", "jump"}) {
        const Json report =
            simulate(film, {"--method", method, "--deadline", "8", "--svg", svg, "--wav", wav});
        double gain = report.at("jump_s");
        for (const Json& section : report.at("sections"))
            gain += (section.at("end_s").get<double>() - section.at("start_s").get<double>()) *
                    (1 - 1 / section.at("rate").get<double>());
        EXPECT_NEAR(gain, 0.5, 1e-6) << method;
        EXPECT_GT(report.at("qoe"), 0) << method;
        const Outcome length = run(
            {"ffprobe", "-v", "error", "-show_entries", "format=duration", "-of", "csv=p=0", wav});
        EXPECT_NEAR(std::stod(length.out), 12, 0.05) << method;
    }
    EXPECT_GT(xml::Document::parse(read_file(svg)).root().children("path").size(), 7);
    EXPECT_LT(simulate(film).at("exposure").get<double>(),
              0.1 * simulate(film, {"--method", "static"}).at("exposure").get<double>());
}

TEST_F(SimAmp, SaysWhenTheFilmIsTooShort) {
    const std::string film = make("a.flac", "-vn");
    EXPECT_THAT(run(tutti({"sim", "amp", film, "--at", "99", "--gap", "1"})).err,
                HasSubstr("past the end"));
    EXPECT_THAT(run(tutti({"sim", "amp", film, "--at", "12", "--gap", "1"})).err,
                HasSubstr("before a gap of 1 s can be closed"));
}

TEST_F(SimAmp, APlainFilePlaysToo) {
    const Json summary =
        last_line_of(run(tutti({make("a.mkv", "-preset ultrafast -c:a flac"), "--untimed"})).out);
    EXPECT_EQ(summary.at("video_frames"), 350);
    EXPECT_NEAR(summary.at("audio_seconds").get<double>(), 14, 0.05);
}

}  // namespace
}  // namespace tutti::test
