#include <algorithm>

#include "app/cli/options.h"
#include "base/text.h"

namespace tutti::app {
namespace {

constexpr Command::Range link_rates{0.01, 10'000};  // Mbit/s

bool read_ladder(const std::string& text, std::vector<double>& rates) {
    constexpr std::size_t most_levels = 64;
    rates.clear();
    for (const std::string_view word : split(text, ',')) {
        const double rate = parse_number<double>(word).value_or(0);
        if (!std::isfinite(rate) || rate < link_rates.least || rate > link_rates.most) return false;
        rates.push_back(rate * 1e6);
    }
    return rates.size() <= most_levels &&
           std::ranges::adjacent_find(rates, std::greater_equal{}) == rates.end();
}

}  // namespace

void add_options(Command& command, SimSync& settings) {
    sync::sim::Experiment& experiment = settings.experiment;
    command.number("--peers", "N", experiment.peers, {2, 4096}, "How many are in the room")
        .required();
    command.choice("--algorithm", experiment.algorithm, sync::algorithm_names,
                   "How they agree (default: auto, as in the player)");
    command.number("--connectivity", "P", experiment.connectivity, {0.001, 1},
                   "The chance that two can reach each other (default: 0.35)");
    command.number("--loss", "P", experiment.loss, {0, 0.9},
                   "The chance that a datagram is lost (default: 0)");
    command.duration("--round-trip", experiment.round_trip, 1ms, {0, 2000},
                     "Between any two (default: 80)");
    command.number("--runs", "R", settings.runs, {1, 1000}, "Each on another graph (default: 1)");
    command.number("--seed", "N", experiment.seed, {0, 4e9}, "Picks the graphs");
    command.flag("--json", settings.json, "Print JSON");
}

void add_options(Command& command, SimAmp& settings) {
    command.text("film", "", settings.film, "A media file, or a manifest's URL or path").required();
    command.duration("--at", settings.at, 1s, {0, 1e7}, "Where in the film the gap is noticed")
        .required();
    command.duration("--gap", settings.gap, 1s, {-60, 60}, "Positive if the viewer is behind")
        .required();
    command.choice("--method", settings.method, amp::method_names,
                   "As for play --amp (default: dynamic)");
    add_options(command, settings.limits);
    command.flag("--json", settings.json, "Print JSON");
    command.text("--svg", "FILE", settings.svg, "Draw the features, and each method's rate");
    command.text("--wav", "FILE", settings.wav, "Write the corrected sound");
}

void add_options(Command& command, SimAbr& settings) {
    dash::sim::Experiment& experiment = settings.experiment;
    command.choice("--algorithm", experiment.setup.algorithm, dash::abr::algorithm_names,
                   "As for play --abr (default: auto)");
    command.choice("--scenario", experiment.scenario, dash::sim::scenario_names,
                   "What shares the link (default: drive)");
    command.number("--runs", "R", experiment.runs, {1, 10'000},
                   "For each trace, from different places in it (default: 30)");
    command.number("--seed", "N", experiment.seed, {0, 4e9}, "Picks those places");
    command.duration("--buffer", experiment.setup.capacity, 1s, {2, 3600}, "As for play");
    command.group("Link");
    command.list("--trace", "FILE", settings.traces, "Rows of seconds and Mbit/s");
    command.number("--mean", "MBIT", settings.mean, link_rates,
                   "Scale the traces to this mean, or without any, limit the link to it");
    command.duration("--round-trip", experiment.setup.round_trip, 1ms, {0, 10'000},
                     "Of each request (default: 70)");
    command.group("Film");
    command.parsed("--ladder", "MBIT,...", "Rising bit rates (default: 0.294,0.949,2.671)",
                   [&](const std::string& text) { return read_ladder(text, settings.ladder); });
    command
        .text("--sizes", "FILE", settings.sizes,
              "Rows of bytes: one for each segment, and a column for each level")
        .excludes("--ladder");
    command.duration("--segment", settings.segment, 1s, {0.5, 60},
                     "The segments' length (default: 2)");
    command.flag("--layered", settings.layered, "The levels are layers, as bieb and tribler imply");
    command.group("Output");
    command.flag("--json", settings.json, "Print JSON");
    command.text("--svg", "FILE", settings.svg, "Draw the first run");
}

}  // namespace tutti::app
