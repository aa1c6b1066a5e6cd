#include "dash/host/manifest_origin.h"

#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/film.h"

namespace tutti::test {
namespace {

TEST(ManifestOrigin, SuppliesWhatTheManifestListsAndNothingElse) {
    const Film film;
    write_file(film.folder() / "diary.txt", "secret");
    const auto origin = dash::host::open_manifest(film.manifest(), {});
    const std::string segment = film.segment(0, 2).filename();
    EXPECT_EQ(as_text(origin->read("manifest.mpd", {})), read_file(film.manifest()));
    EXPECT_EQ(as_text(origin->read(segment, {})), read_file(film.segment(0, 2)));
    EXPECT_EQ(as_text(origin->read_part(segment, {4, 7}, {}).body), "styp");
    for (const std::string& name :
         {std::string("diary.txt"), (film.folder() / "diary.txt").string(),
          segment + "/../diary.txt", segment + "%2F..%2Fdiary.txt", std::string(".")})
        EXPECT_THAT(error_of([&] { origin->read(name, {}); }), HasSubstr("no such file")) << name;
}

TEST(ManifestOrigin, RefusesAManifestThatReachesOutOfItsFolder) {
    const Film film;
    const std::filesystem::path inner = film.folder() / "inner" / "film.mpd";
    for (const std::string base : {"../", "%2E%2E/"}) {
        write_file(inner, replaced(read_file(film.manifest()), "<Period",
                                   "<BaseURL>" + base + "</BaseURL><Period"));
        EXPECT_THAT(error_of([&] { dash::host::open_manifest(inner, {}); }),
                    HasSubstr("outside its folder"));
    }
}

TEST(ManifestOrigin, RefusesALinkThatLeadsOutOfItsFolder) {
    const Film film;
    const TemporaryFolder elsewhere;
    write_file(elsewhere.path() / "diary.txt", "secret");
    std::filesystem::remove(film.segment(0, 2));
    std::filesystem::create_symlink(elsewhere.path() / "diary.txt", film.segment(0, 2));
    EXPECT_THAT(error_of([&] { dash::host::open_manifest(film.manifest(), {}); }),
                HasSubstr("outside its folder"));
}

}  // namespace
}  // namespace tutti::test
