#include "app/cli/command.h"
#include "app/commands.h"
#include "app/sim/chart.h"
#include "app/sim/report.h"
#include "dash/net/local_file.h"

namespace tutti::app {
namespace {

using namespace dash::sim;

struct NamedTrace {
    std::string name;
    Trace trace;
};

auto read_table(const std::string& path, auto parse) {
    constexpr std::size_t largest = std::size_t{64} << 20;
    const Bytes bytes = dash::read_local_file({{dash::url_of_path(path)}, largest}).body;
    try {
        return parse(as_text(bytes));
    } catch (const Error& error) {
        throw Error("cannot read {}: {}", path, error.what());
    }
}

Content content_of(const SimAbr& command) {
    Content content = command.sizes.empty()
                          ? generated_content(command.ladder, command.segment, thesis_length)
                          : read_table(command.sizes, [&](std::string_view bytes) {
                                return parse_content(bytes, command.segment);
                            });
    content.ladder.layered = command.layered || needs_layers(command.experiment.setup.algorithm);
    return content;
}

std::vector<NamedTrace> links_of(const SimAbr& command, const Experiment& experiment) {
    std::vector<NamedTrace> links;
    for (const std::string& path : command.traces) {
        Trace trace = read_table(path, Trace::parse);
        if (command.mean > 0) trace = trace.with_mean(command.mean * 1e6);
        links.push_back(
            {path, experiment.scenario == Scenario::constant ? Trace(trace.mean()) : trace});
    }
    if (!links.empty()) return links;

    const bool is_steady =
        experiment.scenario == Scenario::constant || experiment.scenario == Scenario::cross_traffic;
    if (command.mean == 0 && !is_steady)
        throw UsageError("this scenario needs --trace or --mean; see tutti sim abr --help");
    for (const double limit :
         command.mean > 0 ? std::vector{command.mean * 1e6} : constant_limits(experiment))
        links.push_back({fmt::format("{:.3f} Mbit/s", limit / 1e6), Trace(limit)});
    return links;
}

Report::Figures figures_of(Report::Figure heading, const Experiment& experiment,
                           std::span<const Session> sessions) {
    const Metrics mean = measure(experiment.setup.content, sessions);
    Report::Figures figures{
        std::move(heading),
        {"sessions", "sessions", static_cast<int>(sessions.size())},
        {"mean_quality", "mean quality (lowest is 0)", mean.mean_quality, "quality"},
        {"time_on_level", "share of time on each level", mean.time_on_level},
        {"mbit_per_s", "bit rate, Mbit/s", mean.mbit_per_s, "Mbit/s"},
        {"switches_per_minute", "switches a minute", mean.switches_per_minute, "switches/min"},
        {"switch_size", "levels in a switch", mean.switch_size},
        {"stalls", "stalls", mean.stalls},
        {"stall_s", "stall time, s", mean.stall_s, "stall s"},
        {"start_delay_s", "start delay, s", mean.start_delay_s},
        {"utilisation", "utilisation of the link", mean.utilisation, "utilisation"},
        {"wasted", "wasted, of the film's size", mean.wasted},
        {"mean_memory_mb", "mean memory, MB", mean.mean_memory_mb},
        {"peak_memory_mb", "peak memory, MB", mean.peak_memory_mb},
        {"qoe", "QoE score", mean.qoe, "QoE"}};
    if (experiment.scenario == Scenario::two_clients) {
        const Unfairness apart = unfairness(experiment.setup.content, sessions);
        figures.push_back(
            {"quality_difference", "clients apart in quality", apart.quality, "apart"});
        figures.push_back(
            {"switches_difference", "and in switches a minute", apart.switches_per_minute});
    }
    if (experiment.scenario == Scenario::cross_traffic) {
        figures.push_back({"download_ratio", "the download's bytes to the film's",
                           (1 - mean.utilisation) / mean.utilisation, "download/film"});
    }
    return figures;
}

std::vector<Panel> panels_of(const Content& content, std::span<const Session> run) {
    std::vector<Panel> panels{{"Mbit/s"}, {"Level played (a gap is a stall)"}, {"Buffer, s"}};
    Curve link{"link"};
    for (const Session& session : run) {
        const std::string name =
            run.size() > 1 ? fmt::format("client {}", &session - run.data() + 1) : "played";
        for (Panel& panel : panels) panel.curves.push_back({name});
        for (const Session::Moment& moment : session.history) {
            const double time = to_seconds(moment.time);
            if (&session == run.data()) link.points.push_back({time, moment.link_rate / 1e6});
            panels[0].curves.back().points.push_back(
                {time, moment.level ? content.ladder.bandwidth(*moment.level) / 1e6 : NAN});
            panels[1].curves.back().points.push_back(
                {time, moment.level ? static_cast<double>(*moment.level) : NAN});
            panels[2].curves.back().points.push_back({time, std::round(to_seconds(moment.buffer))});
        }
    }
    panels[0].curves.push_back(std::move(link));
    return panels;
}

}  // namespace

void run(const SimAbr& command, std::stop_token stop) {
    Experiment experiment = command.experiment;
    experiment.setup.content = content_of(command);
    const std::string algorithm(name_of(experiment.setup.algorithm));
    Report report{.cases_key = "links"};
    std::vector<Session> all;
    for (const auto& [name, trace] : links_of(command, experiment)) {
        std::vector<Session> sessions = conduct(experiment, trace, stop);
        report.cases.push_back(figures_of({"link", "link", name, "link"}, experiment, sessions));
        if (all.empty() && !command.svg.empty()) {
            const std::size_t clients = experiment.scenario == Scenario::two_clients ? 2 : 1;
            write_chart(command.svg, fmt::format("{} on {}", algorithm, name),
                        panels_of(experiment.setup.content, std::span(sessions).first(clients)));
        }
        for (Session& session : sessions) session.history = std::vector<Session::Moment>();
        std::ranges::move(sessions, std::back_inserter(all));
    }
    report.figures = figures_of({"algorithm", "algorithm", algorithm}, experiment, all);
    if (!command.json && report.cases.size() == 1) report.cases.clear();
    print(report, command.json);
}

}  // namespace tutti::app
