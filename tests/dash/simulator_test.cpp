#include "dash/sim/experiment.h"
#include "tests/support/expect.h"

namespace tutti::test {
namespace {

using namespace dash::sim;
using dash::abr::Algorithm;

Experiment experiment_with(Algorithm algorithm, Scenario scenario = Scenario::drive) {
    Experiment experiment{{algorithm, generated_content(thesis_ladder, 2s, 400s)}, scenario, 3};
    experiment.setup.content.ladder.layered = needs_layers(algorithm);
    return experiment;
}

Metrics outcome(const Experiment& experiment, const Trace& trace) {
    return measure(experiment.setup.content, conduct(experiment, trace, {}));
}

TEST(TraceFile, ReadsWhatPeopleSave) {
    using namespace std::string_literals;
    for (const std::string& text :
         {"0\t1.5\n2\t3\n3\t0\n"s, "\xEF\xBB\xBFtime,rate\r\n0,1.5\r\n2,3\r\n3,0"s,
          "s;Mbit/s\n0;1,5\n2;3\n3;0\n\n"s, "# a drive\n10  1.5\n12  3\n13  9\n"s,
          "\"0\",\"1,5\"\r\"2\",\"3\"\r\"3\",\"0\"\r"s, "0, 1.5\n2, 3e0\n3, 0\n"s}) {
        const Trace trace = Trace::parse(text);
        EXPECT_EQ(trace.length(), 3s) << text;
        EXPECT_DOUBLE_EQ(trace.mean(), 2e6) << text;
        EXPECT_DOUBLE_EQ(trace.at(5s).rate, 3e6) << text;
        EXPECT_EQ(trace.at(5s).end, 6s) << text;
    }
}

TEST(TraceFile, NamesABadLine) {
    const auto complaint = [](const char* text) { return error_of([=] { Trace::parse(text); }); };
    EXPECT_EQ(complaint("t,r\n0,1\n\n1,fast\n"), "line 4: \"fast\" is not a number");
    EXPECT_THAT(complaint("0 1\n2 1\n1 1\n"), HasSubstr("line 3: time goes backwards"));
    EXPECT_THAT(complaint("0,about 1\n1,1\n"), HasSubstr("line 1"));
    EXPECT_THAT(complaint("0 1\n1 -1\n"), HasSubstr("line 2"));
    EXPECT_THAT(complaint("0 1\n1 nan\n"), HasSubstr("line 2"));
    EXPECT_THAT(complaint("0 1\n1\n"), HasSubstr("line 2"));
    EXPECT_THAT(complaint("0 0\n9 0\n"), HasSubstr("0 throughout"));
    EXPECT_THAT(complaint(""), HasSubstr("no numbers"));
}

TEST(Simulator, AgreesWithArithmeticOnASlowLink) {
    // Ten segments of 1 Mbit each take 4 s, and play for 2 s.
    Experiment experiment{{Algorithm::rate, {{{{5e5}}}, 2s, {10, {125'000}}}, 0ms}};
    const Metrics metrics = outcome(experiment, Trace(2.5e5));
    EXPECT_NEAR(metrics.start_delay_s, 4, 1e-3);
    EXPECT_EQ(metrics.stalls, 9);
    EXPECT_NEAR(metrics.stall_s, 18, 1e-3);
    EXPECT_NEAR(metrics.utilisation, 40.0 / 42, 1e-3);
    EXPECT_EQ(metrics.wasted, 0);
}

TEST(Simulator, EveryAlgorithmReachesTheTopOnAFastLinkAndStaysLowOnASlowOne) {
    for (std::size_t index = 0; index < dash::abr::algorithm_names.size(); ++index) {
        SCOPED_TRACE(dash::abr::algorithm_names[index]);
        const Experiment experiment = experiment_with(static_cast<Algorithm>(index));
        const Metrics fast = outcome(experiment, Trace(50e6));
        EXPECT_GT(fast.mean_quality, 1.7);
        EXPECT_EQ(fast.stall_s, 0);
        EXPECT_LT(outcome(experiment, Trace(0.5e6)).mean_quality, 0.5);
    }
}

TEST(Simulator, BiebIsSteadierThanTriblerBetweenTwoLevels) {
    const Metrics bieb = outcome(experiment_with(Algorithm::bieb), Trace(1.8e6));
    EXPECT_GT(bieb.mean_quality, 1.1);
    EXPECT_EQ(bieb.stall_s, 0);
    EXPECT_LT(2 * bieb.switches_per_minute,
              outcome(experiment_with(Algorithm::tribler), Trace(1.8e6)).switches_per_minute);
}

TEST(Simulator, OthersOnTheLinkTakeTheirShare) {
    const double alone = outcome(experiment_with(Algorithm::bieb), Trace(1.5e6)).mean_quality;
    const Metrics crossed =
        outcome(experiment_with(Algorithm::bieb, Scenario::cross_traffic), Trace(3e6));
    EXPECT_NEAR(crossed.mean_quality, alone, 0.01);
    EXPECT_LE(crossed.utilisation, 0.5);

    const Experiment pair = experiment_with(Algorithm::bieb, Scenario::two_clients);
    const auto sessions = conduct(pair, Trace(3e6), {});
    ASSERT_EQ(sessions.size(), 6);
    EXPECT_NEAR(measure(pair.setup.content, sessions).mean_quality, alone, 0.3);
    EXPECT_LT(unfairness(pair.setup.content, sessions).quality, 0.2);
}

}  // namespace
}  // namespace tutti::test
