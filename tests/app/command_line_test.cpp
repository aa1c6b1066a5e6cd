#include "app/cli/command_line.h"

#include "app/scripting/commands.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace app;

template <typename Command>
Command parse(const std::vector<std::string>& arguments) {
    return std::get<Command>(std::get<Invocation>(parse_command_line(arguments)));
}

std::string complaint(const std::vector<std::string>& arguments) {
    return error_of([&] { parse_command_line(arguments); });
}

TEST(CommandLine, ReadsTheViewersOptions) {
    const auto play =
        parse<Play>({"play", "a.mpd", "--session", "k", "--start", "1.5", "--audio-delay=120",
                     "--geometry", "320x180+0+0", "--coarse", "minimum", "--headless", "--no-osd"});
    EXPECT_EQ(play.viewer.session, "k");
    EXPECT_EQ(play.viewer.start, 1500ms);
    EXPECT_EQ(play.viewer.audio_delay, 120ms);
    EXPECT_EQ(play.viewer.window.geometry.size, (player::Size{320, 180}));
    EXPECT_EQ(play.viewer.coarse, sync::CoarseStrategy::minimum);
    EXPECT_EQ(play.viewer.output, Output::headless);
    EXPECT_FALSE(play.viewer.osd);
}

TEST(CommandLine, ASourceAloneMeansPlay) {
    EXPECT_EQ(parse<Play>({"http://host/a"}).viewer.source, "http://host/a");
    EXPECT_TRUE(parse<Play>({"--paused", "a.mpd"}).viewer.paused);
}

TEST(CommandLine, TheServerListensOnLoopbackUnlessTold) {
    EXPECT_EQ(parse<Serve>({"serve"}).server.listen.host, "127.0.0.1");
    EXPECT_EQ(parse<Serve>({"serve", "--listen", "[::1]:81"}).server.listen,
              (sync::Address{"::1", 81}));
}

TEST(CommandLine, NamesWhatIsWrong) {
    EXPECT_THAT(complaint({"paly"}), HasSubstr("\"paly\""));
    EXPECT_THAT(complaint({"play"}), HasSubstr("source is required"));
    EXPECT_THAT(complaint({"a.mpd", "--start", "nan"}), HasSubstr("--start"));
    EXPECT_THAT(complaint({"a.mpd", "--session", " "}), HasSubstr("--session"));
    EXPECT_THAT(complaint({"a.mpd", "--server", "http://host"}), HasSubstr("requires --session"));
    EXPECT_THAT(complaint({"a.mpd", "--untimed", "--session", "k"}), HasSubstr("excludes"));
    EXPECT_THAT(complaint({"serve", "--listen", "host:99999"}), HasSubstr("ADDR:PORT"));
}

TEST(CommandLine, EachCommandHasItsOwnHelp) {
    EXPECT_THAT(std::get<Information>(parse_command_line({"serve", "--help"})).text,
                HasSubstr("--media"));
    EXPECT_EQ(std::get<Information>(parse_command_line({"--version"})).text,
              "tutti " TUTTI_VERSION);
}

TEST(IpcCommand, ABadOneGetsAReason) {
    const auto reason = [](const char* line) { return error_of([line] { parse_command(line); }); };
    EXPECT_THAT(reason("pause\xFF"), HasSubstr("expected a JSON object"));
    EXPECT_THAT(reason(R"({"command":"rewind"})"), HasSubstr(R"(unknown command "rewind")"));
    EXPECT_THAT(reason(R"({"command":"seek","to":"5"})"), HasSubstr("must be a number"));
    EXPECT_THAT(reason(R"({"command":"seek","to":1e300})"), HasSubstr("must be a number"));
    const auto seek = std::get<sync::Command>(*parse_command(R"({"command":"seek","to":2.5})"));
    EXPECT_EQ(std::get<sync::SeekTo>(seek).position, at(2500ms));
}

}  // namespace
}  // namespace tutti::test
