#include <nlohmann/json.hpp>

#include "base/xml.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace tutti::test {
namespace {

class SimAbr : public testing::Test {
protected:
    SimAbr() { write_file(trace, "seconds,Mbit/s\r\n0,4\r\n60,0.5\r\n100,0\r\n"); }

    static Outcome simulate(Words arguments) {
        arguments.insert(arguments.begin(), {"sim", "abr", "--runs", "2"});
        return run(tutti(arguments));
    }

    TemporaryFolder folder;
    std::string trace = folder.path() / "a <drive> & back.csv";
};

TEST_F(SimAbr, PrintsJsonAndDrawsARun) {
    const std::string svg = folder.path() / "run.svg";
    const Outcome outcome = simulate(
        {"--algorithm", "bieb", "--trace", trace, "--mean", "2.88", "--json", "--svg", svg});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const auto report = nlohmann::json::parse(outcome.out);
    for (const char* field : {"mean_quality", "switches_per_minute", "utilisation"})
        EXPECT_GT(report.at(field), 0.1) << field;
    EXPECT_LT(report.at("stall_s"), 60);
    EXPECT_LT(report.at("wasted"), 0.1);
    EXPECT_EQ(report.at("sessions"), 2);
    EXPECT_EQ(xml::Document::parse(read_file(svg)).root().child("text")->text(),
              "bieb on " + trace);
}

TEST_F(SimAbr, HasARowForEachConstantLimit) {
    EXPECT_THAT(simulate({"--scenario", "constant"}).out,
                AllOf(HasSubstr("0.294 Mbit/s"), HasSubstr("2.940 Mbit/s")));
}

TEST_F(SimAbr, SaysWhatIsWrong) {
    EXPECT_EQ(simulate({}).status, 2);
    EXPECT_THAT(simulate({"--algorithm", "best"}).err, HasSubstr("tutti sim abr --help"));
    write_file(trace, "0,4\n1,x\n");
    const Outcome outcome = simulate({"--trace", trace});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr(trace + ": line 2"));
}

}  // namespace
}  // namespace tutti::test
