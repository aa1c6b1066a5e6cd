#include "app/cli/command.h"
#include "app/commands.h"
#include "app/sim/report.h"

namespace tutti::app {
namespace {

using namespace sync::sim;

struct Field {
    double Outcome::*member;
    const char* key;
    const char* label;
};

constexpr std::array<Field, 7> fields{{
    {&Outcome::agreement_s, "agreement_s", "time until all agree, s"},
    {&Outcome::kbit_per_s_per_peer, "kbit_per_s_per_peer", "sent by a peer meanwhile, kbit/s"},
    {&Outcome::busiest_kbit_per_s, "busiest_kbit_per_s", "and by the busiest"},
    {&Outcome::error_ms, "error_ms", "worst error against the true mean, ms"},
    {&Outcome::rest_kbit_per_s_per_peer, "rest_kbit_per_s_per_peer",
     "sent by a peer at rest, kbit/s"},
    {&Outcome::rest_busiest_kbit_per_s, "rest_busiest_kbit_per_s", "and by the busiest"},
    {&Outcome::neighbours, "neighbours", "neighbours of a peer"},
}};

}  // namespace

void run(const SimSync& command, std::stop_token stop) {
    Experiment experiment = command.experiment;
    const std::string algorithm(
        sync::algorithm_names[static_cast<std::size_t>(experiment.algorithm)]);
    if (experiment.algorithm != sync::Algorithm::automatic &&
        experiment.peers > most_flooding_peers)
        throw UsageError("{} sends too much to be simulated for more than {} peers", algorithm,
                         most_flooding_peers);

    Report report{{{"algorithm", "algorithm", algorithm}, {"peers", "peers", experiment.peers}},
                  "runs"};
    Outcome mean;
    for (int run = 0; run < command.runs; ++run, ++experiment.seed) {
        const Outcome outcome = conduct(experiment, stop);
        Report::Figures& figures = report.cases.emplace_back();
        for (const Field& field : fields) {
            figures.push_back({field.key, field.label, outcome.*field.member});
            mean.*field.member += outcome.*field.member / command.runs;
        }
    }
    for (const Field& field : fields)
        report.figures.push_back({field.key, field.label, mean.*field.member});
    if (!command.json) report.cases.clear();
    print(report, command.json);
}

}  // namespace tutti::app
