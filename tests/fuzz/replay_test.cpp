#include <set>

#include <gtest/gtest.h>

#include "tests/fuzz/targets.h"
#include "tests/support/files.h"

namespace tutti::fuzz {

/// GoogleTest would put the bytes of its pointers into the test's name.
void PrintTo(const Target& target, std::ostream* out) {
    *out << target.name;
}

}  // namespace tutti::fuzz

namespace tutti::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* inputs = TUTTI_ASSETS "/../tests/fuzz/inputs";

TEST(FuzzInputs, AreKeptForEveryTargetAndNoOther) {
    std::set<std::string> folders;
    for (const auto& folder : fs::directory_iterator(inputs))
        folders.insert(folder.path().filename());
    std::set<std::string> names;
    for (const fuzz::Target& target : fuzz::targets) names.emplace(target.name);
    EXPECT_EQ(folders, names);
}

class FuzzTarget : public testing::TestWithParam<fuzz::Target> {};

INSTANTIATE_TEST_SUITE_P(, FuzzTarget, testing::ValuesIn(fuzz::targets));

TEST_P(FuzzTarget, FindsNoFaultInItsKeptInputs) {
    for (const auto& file : fs::directory_iterator(fs::path(inputs) / GetParam().name))
        EXPECT_NO_THROW(GetParam().run(as_bytes(read_file(file)))) << file.path().filename();
}

}  // namespace
}  // namespace tutti::test
