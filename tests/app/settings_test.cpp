#include "app/settings/settings.h"

#include <csignal>

#include <sys/resource.h>
#include <sys/stat.h>

#include "base/temporary_folder.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/variable.h"

namespace tutti::test {
namespace {

using namespace app;
namespace fs = std::filesystem;

class StoredSettings : public testing::Test {
protected:
    SettingsFile open() { return {path, notify}; }
    static void set_volume(SettingsFile& file, int volume) {
        file.change([=](Settings& settings) { settings.volume = volume; });
    }

    TemporaryFolder home;
    fs::path path = home.path() / "tutti" / "settings.json";
    std::vector<std::string> notices;
    Notify notify = [this](const std::string& notice) { notices.push_back(notice); };
};

TEST_F(StoredSettings, OfTheFirstReleaseAreReadAndWrittenAlike) {
    const Settings expected{"Zoë",
                            "de,en",
                            "fr",
                            "https://tutti.example.org",
                            "0.0.0.0:7400",
                            65,
                            120ms,
                            {{"https://example.org/film.mpd", "A film", 61500ms, 90min},
                             {"/films/caf\xE9.mkv", "Café"}}};
    const std::string fixture = read_file(TUTTI_ASSETS "/../tests/fixtures/0.2.0/settings.json");
    open().change([&](Settings& settings) { settings = expected; });
    EXPECT_EQ(read_file(path), fixture);
    write_file(path, "\xEF\xBB\xBF" + fixture);
    EXPECT_EQ(open().get(), expected);
    EXPECT_THAT(notices, IsEmpty());
}

TEST_F(StoredSettings, AreCreatedOnlyByAChangeAndArePrivate) {
    SettingsFile file = open();
    EXPECT_TRUE(fs::is_empty(home.path()));
    set_volume(file, 5);
    EXPECT_EQ(fs::status(path).permissions(), fs::perms{0600});
    EXPECT_EQ(fs::status(path.parent_path()).permissions(), fs::perms{0700});
}

TEST_F(StoredSettings, FollowTheXdgSpecification) {
    const Variable user("HOME", home.path());
    const Variable config("XDG_CONFIG_HOME", home.path() / "other");
    const auto save = [this] {
        SettingsFile file(notify);
        set_volume(file, 5);
        set_volume(file, 6);
        EXPECT_EQ(file.get().volume, 6);
    };
    save();
    EXPECT_TRUE(fs::exists(home.path() / "other/tutti/settings.json"));
    config.set("relative");
    save();
    EXPECT_TRUE(fs::exists(home.path() / ".config/tutti/settings.json"));
    user.set(std::nullopt);
    save();
    EXPECT_THAT(notices, ElementsAre(HasSubstr("HOME")));
}

TEST_F(StoredSettings, LoseNoChangeOfAnotherProgram) {
    const auto count = [this] {
        SettingsFile file = open();
        for (int i = 0; i < 10; ++i) file.change([](Settings& settings) { --settings.volume; });
    };
    std::jthread other(count);
    count();
    other.join();
    EXPECT_EQ(open().get().volume, 80);
}

TEST_F(StoredSettings, AreSetAsideWhenDamaged) {
    const std::vector<std::string> texts{
        "{\"name\": \"A", "[1]", std::string(100'000, '['), {0, 0}};
    for (const std::string& text : texts) {
        write_file(path, text);
        EXPECT_EQ(open().get(), Settings{});
    }
    ASSERT_EQ(notices.size(), texts.size());
    for (std::size_t i = 0; i < texts.size(); ++i) {
        const std::string kept = fmt::format("{}.damaged-{}", path.string(), i + 1);
        EXPECT_EQ(read_file(kept), texts[i]);
        EXPECT_THAT(notices[i], HasSubstr(kept));
    }
}

TEST_F(StoredSettings, OutliveDamageWhileRunning) {
    SettingsFile file = open();
    file.change([](Settings& settings) { settings.name = "Ann"; });
    write_file(path, "{");
    set_volume(file, 5);
    EXPECT_EQ(open().get(), (Settings{.name = "Ann", .volume = 5}));
    EXPECT_THAT(notices, ElementsAre(HasSubstr("damaged")));
}

TEST_F(StoredSettings, KeepWhatTheyDoNotUnderstand) {
    write_file(path,
               R"({"version": 7, "theme": "sepia", "name": "Ann", "server": ["new"], "volume": 900,
        "sound_delay_ms": "x", "recent": [3, {"source": "/a", "position_s": -1, "length_s": 9, "stars": 4}]})");
    SettingsFile file = open();
    EXPECT_EQ(file.get(), (Settings{.name = "Ann", .recent = {{"/a", "", 0s, 9s}}}));
    file.change([](Settings& settings) {
        settings.remember({"/a", "A", 2s});
        settings.remember({"/b"});
    });
    EXPECT_THAT(read_file(path), AllOf(HasSubstr("\"version\": 7"), HasSubstr("sepia"),
                                       HasSubstr("\"new\""), HasSubstr("\"stars\": 4")));
    EXPECT_EQ(open().get(), file.get());
    EXPECT_THAT(notices, IsEmpty());
}

TEST_F(StoredSettings, StayBehindTheirLink) {
    fs::create_directory(path.parent_path());
    fs::create_symlink("../dotfiles/tutti.json", path);
    SettingsFile file = open();
    set_volume(file, 5);
    set_volume(file, 6);
    EXPECT_TRUE(fs::is_symlink(path));
    EXPECT_THAT(read_file(home.path() / "dotfiles/tutti.json"), HasSubstr("\"volume\": 6"));
}

TEST_F(StoredSettings, LeaveAloneWhatIsNoFile) {
    fs::create_directory(path.parent_path());
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    SettingsFile file = open();
    set_volume(file, 5);
    EXPECT_EQ(file.get().volume, 5);
    EXPECT_TRUE(fs::is_fifo(path));
    EXPECT_THAT(notices, ElementsAre(HasSubstr("not a plain file")));
}

TEST_F(StoredSettings, SurviveAFullDiskAndAreSavedLater) {
    SettingsFile file = open();
    set_volume(file, 5);

    rlimit usual{};
    getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit full{8, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &full);
    file.change([](Settings& settings) { settings.name = "Ann"; });
    set_volume(file, 6);
    setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);

    EXPECT_EQ(open().get(), Settings{.volume = 5});
    EXPECT_EQ(std::distance(fs::directory_iterator(path.parent_path()), {}), 1);
    EXPECT_THAT(notices, ElementsAre(HasSubstr("cannot be kept")));
    set_volume(file, 7);
    EXPECT_EQ(open().get(), (Settings{.name = "Ann", .volume = 7}));
}

TEST(RecentFilms, AreBoundedUniqueAndHoldNoSecret) {
    Settings settings;
    for (int i = 0; i < 50; ++i) settings.remember({fmt::format("/{}", i % 30)});
    for (const char* source :
         {"/10", "a.mkv", "https://ann:p@ss@example.org/a@b.mpd", "tutti://host/key"})
        settings.remember({source});
    ASSERT_EQ(settings.recent.size(), Settings::most_recent);
    EXPECT_EQ(settings.recent[0].source, "https://example.org/a@b.mpd");
    EXPECT_EQ(settings.recent[1].source, fs::current_path() / "a.mkv");
    EXPECT_EQ(std::ranges::count(settings.recent, "/10", &Recent::source), 1);
}

}  // namespace
}  // namespace tutti::test
