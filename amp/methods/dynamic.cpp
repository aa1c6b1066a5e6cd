// A plan costs the salience of all the film that it covers, times the annoyance of its rate. That
// is nearly linear in the gain, so the best plan runs at close to the rate limit through the
// calmest film there is, wherever that lies. A price on each passage keeps it from fluttering.
//
// One passage is found by Nelder-Mead alone. Several have too many minima for that, so they start
// from where the salience, smoothed at a few scales, is lowest, and Nelder-Mead moves them from
// there.

#include <algorithm>
#include <numeric>

#include "amp/methods/methods.h"
#include "amp/salience.h"

namespace tutti::amp {
namespace {

constexpr std::size_t most_passages = 6;
constexpr double least_passage = 0.4;
/// These two are shares of what closing the gap in average film would cost. Being out of step has a
/// cost too, so of two plans about as good the one that ends earlier wins.
constexpr double passage_price = 0.012;
constexpr double impatience = 0.05;

/// The longest runs of the calmest film that there must be, as seen through a window of `scale`.
Layout calmest_passages(const Task& task, const Integral& salient, double scale) {
    constexpr double cell = 0.05;
    std::vector<double> levels;
    for (std::size_t index = 0; static_cast<double>(index + 1) * cell <= task.length; ++index) {
        const double middle = (static_cast<double>(index) + 0.5) * cell;
        const double from = std::max(0.0, middle - scale / 2);
        const double to = std::min(task.length, middle + scale / 2);
        levels.push_back(salient.between(from, to) / (to - from));
    }
    std::vector<double> sorted = levels;
    const auto needed =
        sorted.begin() +
        std::min(std::ssize(sorted) - 1, static_cast<std::ptrdiff_t>(task.shortest() / cell));
    std::ranges::nth_element(sorted, needed);

    Layout layout;
    for (std::size_t index = 0; index < levels.size(); ++index) {
        if (levels[index] > *needed) continue;
        const double from = static_cast<double>(index) * cell;
        if (layout.empty() || from - layout.back().to > least_passage / 2) layout.push_back({from});
        layout.back().to = from + cell;
    }
    const auto length = [](Passage passage) { return passage.to - passage.from; };
    std::ranges::stable_sort(layout, std::greater{}, length);
    layout.resize(std::min(
        {layout.size(), most_passages, static_cast<std::size_t>(task.shortest() / least_passage)}));
    std::erase_if(layout, [&](Passage passage) { return length(passage) < least_passage / 2; });
    std::ranges::sort(layout, {}, &Passage::from);
    return layout;
}

Cost cost_on(const Task& task, Integral salient) {
    return [task, salient = std::move(salient)](std::span<const Passage> layout) {
        double exposed = 0;
        for (const auto [from, to] : layout) exposed += salient.between(from, to);
        return exposed * annoyance(task.rate_over(length_of(layout))) / std::abs(task.gain) +
               passage_price * static_cast<double>(layout.size()) +
               impatience * layout.back().to / task.length;
    };
}

Integral salience_of(const Task& task, const Features& features) {
    return Integral(salience(features, task.start, from_seconds(task.length)));
}

/// Passages that have come to touch are one.
Layout merged(const Layout& layout) {
    Layout result;
    for (const Passage passage : layout) {
        if (result.empty() || passage.from - result.back().to > 1e-6) result.push_back(passage);
        result.back().to = passage.to;
    }
    return result;
}

}  // namespace

Cost dynamic_cost(const Task& task, const Features& features) {
    return cost_on(task, salience_of(task, features));
}

Layout dynamic_layout(const Task& task, const Features& features) {
    const Integral salient = salience_of(task, features);
    const Cost cost = cost_on(task, salient);
    Layout best{best_passage(task, cost)};
    if (task.shortest() < 2 * least_passage) return best;
    for (const double scale : {0.2, 0.5, 1.0, 2.0}) {
        const Layout seed = calmest_passages(task, salient, scale);
        if (seed.size() < 2) continue;
        Layout layout = merged(polished(task, cost, seed, least_passage));
        if (cost(layout) < cost(best)) best = std::move(layout);
    }
    return best;
}

}  // namespace tutti::amp
