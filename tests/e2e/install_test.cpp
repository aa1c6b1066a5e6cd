#include <csignal>
#include <map>
#include <regex>

#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace tutti::test {
namespace {

namespace fs = std::filesystem;
using testing::IsSupersetOf;
using testing::UnorderedElementsAreArray;

fs::path build_folder() {
    return fs::path(TUTTI_BINARY).parent_path();
}

/// The first group of each match.
Words matches(const std::string& text, const std::string& pattern) {
    const std::regex expression(pattern);
    return {std::sregex_token_iterator(text.begin(), text.end(), expression, 1), {}};
}

/// The options of `command` and of each command below it, as --help tells them.
std::map<std::string, Words> options_by_command(const std::string& command = "tutti") {
    Words arguments = matches(command, " (\\w+)");
    arguments.emplace_back("--help");
    const std::string help = run(tutti(arguments)).out;
    std::map<std::string, Words> all{{command, matches(help, "\n  (?:-h,)?(--[a-z-]+)")}};
    if (const auto list = help.find("Subcommands:"); list != std::string::npos) {
        for (const std::string& name : matches(help.substr(list), "\n  ([a-z]+) "))
            all.merge(options_by_command(fmt::format("{} {}", command, name)));
    }
    return all;
}

/// What follows `start`, up to `end`.
std::string between(const std::string& text, const std::string& start, const std::string& end) {
    const auto from = text.find(start);
    if (from == std::string::npos) return "";
    return text.substr(from, text.find(end, from + start.size()) - from);
}

class Installed : public testing::Test {
protected:
    void SetUp() override {
        const Outcome install =
            run({"cmake", "--install", build_folder(), "--prefix", prefix_.path()});
        ASSERT_EQ(install.status, 0) << install.err;
    }

    fs::path path(const std::string& name) const { return prefix_.path() / name; }

    /// `line` is as Bash splits it. A request to complete paths shows as "default" or "dirnames".
    Words bash_offers(const std::string& line) const {
        const std::string script = R"sh(
            compopt() { echo "$2"; }
            source "$1"
            read -ra COMP_WORDS <<<"$2"
            [[ $2 == *' ' ]] && COMP_WORDS+=('')
            COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _tutti
            echo "${COMPREPLY[@]}")sh";
        const fs::path file = path("share/bash-completion/completions/tutti");
        return matches(run({"bash", "-c", script, "bash", file, line}).out, "(\\S+)");
    }

    Words fish_offers(const std::string& line) const {
        const fs::path file = path("share/fish/vendor_completions.d/tutti.fish");
        const Outcome fish =
            run({"fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]", file, line});
        EXPECT_EQ(fish.err, "");
        return matches(fish.out, "(\\S+).*\n");
    }

private:
    TemporaryFolder prefix_;
};

TEST_F(Installed, HasTheProgramAndWhatTheSystemNeedsOfIt) {
    EXPECT_EQ(run({path("bin/tutti"), "--version"}).out, "tutti " TUTTI_VERSION "\n");
    for (const char* name :
         {"share/applications/tutti.desktop", "share/icons/hicolor/scalable/apps/tutti.svg",
          "share/mime/packages/tutti.xml", "share/doc/tutti/copyright", "share/doc/tutti/LICENSE",
          "lib/systemd/system/tutti-server.service"})
        EXPECT_TRUE(fs::is_regular_file(path(name))) << name;
}

TEST_F(Installed, TheManPageHasEachCommandsOptions) {
    const fs::path file = path("share/man/man1/tutti.1");
    EXPECT_EQ(run({"groff", "-man", "-ww", "-z", file}).err, "");
    const std::string page = replaced(read_file(file), "\\-", "-");
    const auto commands = options_by_command();
    ASSERT_THAT(commands.at("tutti sim sync"), Contains("--peers"));
    for (const auto& [command, options] : commands) {
        const std::string heading = command == "tutti" ? ".SH OPTIONS" : ".SS " + command;
        EXPECT_THAT(matches(between(page, heading + "\n", "\n.S"), R"(\.TP\n\\fB\\&(--[a-z-]+))"),
                    UnorderedElementsAreArray(options))
            << command;
    }
}

TEST_F(Installed, EachShellKnowsEachCommandsOptions) {
    const fs::path zsh_file = path("share/zsh/site-functions/_tutti");
    EXPECT_EQ(run({"zsh", "-n", zsh_file}).status, 0);
    for (const auto& [command, options] : options_by_command()) {
        SCOPED_TRACE(command);
        EXPECT_THAT(bash_offers(command + " --"), IsSupersetOf(options));
        EXPECT_THAT(fish_offers(command + " --"), UnorderedElementsAreArray(options));
        const std::string function =
            between(read_file(zsh_file), "_" + replaced(command, " ", "_") + "()", "\n}");
        EXPECT_THAT(matches(function, "'\\*?(--[a-z-]+)"), UnorderedElementsAreArray(options));
    }
}

TEST_F(Installed, ShellsCompleteCommandsChoicesAndPaths) {
    EXPECT_THAT(bash_offers("tutti sim a"), ElementsAre("abr", "amp"));
    EXPECT_THAT(bash_offers("tutti play film.mkv --abr b"), ElementsAre("bola", "bieb"));
    EXPECT_THAT(bash_offers("tutti play --amp = p"), ElementsAre("paper"));
    EXPECT_THAT(bash_offers("tutti host "), ElementsAre("default"));
    EXPECT_THAT(bash_offers("tutti serve --media "), ElementsAre("dirnames"));
    EXPECT_THAT(bash_offers("tutti join --name "), IsEmpty());

    const std::string folder = path("share/doc/tutti/");
    EXPECT_THAT(fish_offers("tutti sim a"), ElementsAre("abr", "amp"));
    EXPECT_THAT(fish_offers("tutti play --amp=p"), ElementsAre("--amp=paper"));
    EXPECT_THAT(fish_offers("tutti host " + folder + "LIC"), ElementsAre(folder + "LICENSE"));
    EXPECT_THAT(fish_offers("tutti join " + folder), IsEmpty());
}

TEST(ServerOnly, ServesWithoutThePlayersLibraries) {
    const std::string program = build_folder() / "tutti_server_only";
    EXPECT_THAT(matches(run({"ldd", program}).out, "(libav|libSDL|libX11|libpango)"), IsEmpty());
    EXPECT_EQ(run({program, "serve", "--help"}).out, run(tutti({"serve", "--help"})).out);

    Process server({program, "serve", "--listen", "127.0.0.1:0"});
    EXPECT_THAT(server.first_line(), HasSubstr("http://127.0.0.1:"));
    server.signal(SIGTERM);
    EXPECT_EQ(server.wait(), 0);

    const Outcome play = run({program, "play", "film.mkv"});
    EXPECT_EQ(play.status, 2);
    EXPECT_THAT(play.err, HasSubstr("only \"tutti serve\""));
}

TEST(ServerOnly, LooksForNoneOfThePlayersLibraries) {
    const TemporaryFolder folder;
    const Outcome configure = run({"cmake", "-S", fs::path(TUTTI_ASSETS).parent_path(), "-B",
                                   folder.path(), "-G", "Ninja", "-DTUTTI_SERVER_ONLY=ON"});
    EXPECT_EQ(configure.status, 0) << configure.err;
    EXPECT_THAT(matches(configure.out, "(libav|sdl|x11|pango|imgui)\\w*[>']"), IsEmpty());
}

}  // namespace
}  // namespace tutti::test
