#include "tests/e2e/viewer_process.h"

namespace tutti::test {
namespace {

Json simulate(Words arguments) {
    arguments.insert(arguments.begin(), {"sim", "sync", "--json"});
    return Json::parse(run(tutti(arguments)).out);
}

TEST(SimSync, AutoIsQuickerThanMergeAndForwardAndLighterThanBoth) {
    const Json tree = simulate({"--peers", "40"});
    for (const char* algorithm : {"merge-forward", "aggregate"}) {
        const Json baseline = simulate({"--peers", "40", "--algorithm", algorithm});
        EXPECT_LT(baseline.at("error_ms"), 1);
        EXPECT_LT(tree.at("kbit_per_s_per_peer"), baseline.at("kbit_per_s_per_peer"));
    }
    EXPECT_LT(tree.at("agreement_s"),
              simulate({"--peers", "40", "--algorithm", "merge-forward"}).at("agreement_s"));
    EXPECT_LT(tree.at("error_ms"), 1);
}

TEST(SimSync, FindsTheTrueMeanDespiteLoss) {
    EXPECT_LT(simulate({"--peers", "30", "--loss", "0.1", "--runs", "3"}).at("error_ms"), 1);
}

TEST(SimSync, SaysWhyItCannotRun) {
    EXPECT_THAT(run(tutti({"sim", "sync", "--peers", "50", "--connectivity", "0.001"})).err,
                HasSubstr("islands"));
    EXPECT_EQ(run(tutti({"sim", "sync"})).status, 2);
}

}  // namespace
}  // namespace tutti::test
