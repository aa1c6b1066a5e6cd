#include <csignal>

#include "app/desktop/file_dialog.h"
#include "app/desktop/folder.h"
#include "base/temporary_folder.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/variable.h"

namespace tutti::test {
namespace {

using namespace app;
namespace fs = std::filesystem;

class DesktopDialog : public testing::Test {
protected:
    void install(const std::string& name, const std::string& script) {
        write_file(folder.path() / name,
                   script.starts_with("#!") ? script : "#!/bin/sh\n" + script);
        fs::permissions(folder.path() / name, fs::perms::owner_all);
    }

    static FileDialog::Answer answer(const std::string& title = "Open") {
        FileDialog dialog(title);
        EXPECT_TRUE(eventually([&] { return dialog.poll().has_value(); }));
        return *dialog.poll();
    }

    TemporaryFolder folder;
    Variable path{"PATH", folder.path()};
    Variable desktop{"XDG_CURRENT_DESKTOP", "GNOME"};
};

TEST_F(DesktopDialog, TellsAChoiceFromACancelAndAFailure) {
    EXPECT_FALSE(FileDialog::is_available());
    EXPECT_TRUE(answer().failed);
    install("zenity", "echo noise >&2; echo '/films/caf\xE9 .mkv '");
    EXPECT_TRUE(FileDialog::is_available());
    EXPECT_EQ(answer().path, "/films/caf\xE9 .mkv ");
    install("zenity", "exit 1");
    EXPECT_FALSE(answer().path || answer().failed);
    for (const char* script : {"exit 255", "kill -9 $$", "#!/no/such/shell"}) {
        install("zenity", script);
        EXPECT_TRUE(answer().failed) << script;
    }
}

TEST_F(DesktopDialog, SuitsTheDesktopAndGetsItsWordsUntouched) {
    install("zenity", "printf '<%s>' \"$@\"");
    install("kdialog", "printf '[%s]' \"$@\"");
    EXPECT_THAT(*answer("$HOME 'a'").path,
                AllOf(HasSubstr("<--title=$HOME 'a'>"), HasSubstr("*.mpd"), HasSubstr("*.MOV"),
                      HasSubstr("All files")));
    desktop.set("ubuntu:KDE");
    EXPECT_THAT(*answer().path, HasSubstr("[--getopenfilename]"));
}

TEST_F(DesktopDialog, CanBeTerminatedThoughTuttiBlocksThatSignal) {
    install("zenity", "kill -TERM $$; echo /survived");
    std::jthread([] {
        sigset_t signals;
        sigemptyset(&signals);
        sigaddset(&signals, SIGTERM);
        pthread_sigmask(SIG_BLOCK, &signals, nullptr);
        EXPECT_TRUE(answer().failed);
    }).join();
}

TEST_F(DesktopDialog, ClosesWithItsOwner) {
    install("zenity", "trap '' TERM; echo $$ > \"$0.id\"; /bin/sleep 1000");
    std::optional<FileDialog> dialog("Open");
    const fs::path id = folder.path() / "zenity.id";
    ASSERT_TRUE(eventually([&] { return read_file(id).ends_with('\n'); }));
    EXPECT_FALSE(dialog->poll());
    dialog.reset();
    EXPECT_NE(kill(std::stoi(read_file(id)), 0), 0);
}

TEST(FilmFolder, ListsFoldersAndThenFilmsInNaturalOrder) {
    const TemporaryFolder folder;
    for (const char* name :
         {"e10.mkv", "E2.MP4", "e003.mpd", "notes.txt", ".hidden.mkv", "z/a", ".git/a"})
        write_file(folder.path() / name, "");
    fs::create_symlink("z", folder.path() / "link");
    fs::create_symlink("gone", folder.path() / "broken.mkv");
    const std::vector<FolderEntry> expected{
        {"link", true}, {"z", true}, {"E2.MP4"}, {"e003.mpd"}, {"e10.mkv"}};
    EXPECT_EQ(list_films(folder.path()), expected);
    EXPECT_THAT(error_of([&] { list_films(folder.path() / "gone"); }), HasSubstr("No such file"));
}

}  // namespace
}  // namespace tutti::test
