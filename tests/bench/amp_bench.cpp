// tutti_amp_bench FILM…: the figures of docs/corrections.md.

#include <algorithm>

#include <fmt/core.h>

#include "amp/assessment.h"
#include "amp/methods/methods.h"
#include "app/sim/excerpt.h"

namespace tutti::bench {
namespace {

using namespace amp;

struct Clip {
    Features features;
    Duration length{};
};

Clip measure(const std::string& path) {
    dash::Stream stream(dash::open_presentation(path, {}, {}), {}, [](const std::string&) {});
    const MediaTime end = stream.manifest()->end();
    return {app::measure_excerpt(stream, {}, end, {}), end.time_since_epoch()};
}

/// Every start in steps of 10 ms, with every length in steps of 1 %.
double exhaustive_minimum(const Task& task, const Cost& cost) {
    const double longest =
        std::clamp(task.film_at(1 + std::copysign(0.03, task.gain)), task.shortest(), task.length);
    double least = INFINITY;
    for (int step = 0; task.shortest() * std::pow(1.01, step) <= longest; ++step) {
        const double length = task.shortest() * std::pow(1.01, step);
        for (int start = 0; start * 0.01 + length <= task.length; ++start) {
            const Passage passage{start * 0.01, start * 0.01 + length};
            least = std::min(least, cost({&passage, 1}));
        }
    }
    return least;
}

void compare_exposure(const Clip& clip) {
    const Limits limits{.deadline = 12s};
    std::array<double, 4> exposures{};
    int cases = 0, close = 0;
    for (Duration start{}; start + 13s <= clip.length; start += 2s) {
        for (std::size_t method = 0; method < exposures.size(); ++method)
            exposures.at(method) += assess(plan(static_cast<Method>(method), {MediaTime{start}, 1s},
                                                clip.features, limits),
                                           clip.features)
                                        .exposure;
        for (const Duration gap : {1000ms, -1000ms, 200ms, -200ms}) {
            const Task task = task_of({MediaTime{start}, gap}, limits, ramp_length);
            const Cost cost = dynamic_cost(task, clip.features);
            const Passage found = best_passage(task, cost);
            ++cases;
            close += cost({&found, 1}) <= 1.05 * exhaustive_minimum(task, cost) ? 1 : 0;
        }
    }
    fmt::print("exposure against static: dynamic {:.3f}, paper {:.3f}, qoecamp {:.3f}\n",
               exposures[0] / exposures[3], exposures[1] / exposures[3],
               exposures[2] / exposures[3]);
    fmt::print("one section within 5 % of an exhaustive search: {} of {}\n", close, cases);
}

void time_planning(const Clip& clip) {
    std::vector<Duration> times;
    for (Duration start{}; start + 32s <= clip.length; start += 250ms) {
        const WallTime began = WallClock::now();
        plan(Method::dynamic, {MediaTime{start}, 2s}, clip.features, {.deadline = 28s});
        times.push_back(WallClock::now() - began);
    }
    if (times.empty()) return;
    std::ranges::sort(times);
    fmt::print("a plan over 30 s: median {:.1f} ms, worst {:.1f} ms\n",
               1000 * to_seconds(times[times.size() / 2]), 1000 * to_seconds(times.back()));
}

/// Rainer 2015, 4.4.2.
void tabulate_cases(const Clip& clip) {
    constexpr std::array<std::pair<int, int>, 8> cases{
        {{6, 2}, {9, 3}, {16, 4}, {34, 3}, {6, -2}, {9, -3}, {16, -4}, {34, -3}}};
    for (const auto& [start, gap] : cases) {
        const Situation situation{MediaTime{start * 1s}, gap * 1s};
        if (start * 1s + 33s > clip.length) continue;
        fmt::print("| {} | {:+} | {:.2f} |", start, gap,
                   assess_jump(situation.position, situation.gap, clip.features).qoe);
        for (const Method method :
             {Method::at_once, Method::qoecamp, Method::paper, Method::dynamic}) {
            const Assessment result =
                assess(plan(method, situation, clip.features, {.deadline = 30s}), clip.features);
            fmt::print(" {:.3f}, {:.2f} |", result.exposure, result.qoe);
        }
        fmt::print("\n");
    }
}

}  // namespace
}  // namespace tutti::bench

int main(int argc, char** argv) try {
    using namespace tutti::bench;
    av_log_set_level(AV_LOG_QUIET);
    for (const char* path : std::span(argv + 1, argv + argc)) {
        fmt::print("{}\n", path);
        const Clip clip = measure(path);
        compare_exposure(clip);
        time_planning(clip);
        tabulate_cases(clip);
    }
} catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
