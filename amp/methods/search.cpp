// The papers keep Nelder-Mead within the limits by penalties. Here every point that it can try is
// mapped to a valid plan, so the result needs no check and the simplex meets no cliffs.

#include <algorithm>
#include <numeric>

#include <nlopt.h>

#include "amp/methods/methods.h"
#include "base/handle.h"

namespace tutti::amp {
namespace {

/// Stretching has its own artefacts, which a barely changed rate would only prolong.
constexpr double gentlest_change = 0.03;

using Point = std::vector<double>;
using Objective = std::function<double(const double*)>;

/// Moves the point to a nearby minimum within [0, upper], and returns the value there.
double descend(Objective objective, Point& point, double upper, double step, int evaluations) {
    const Handle<nlopt_opt_s, nlopt_destroy> optimiser(
        nlopt_create(NLOPT_LN_NELDERMEAD, static_cast<unsigned>(point.size())));
    const auto call = [](unsigned, const double* at, double*, void* data) {
        return (*static_cast<Objective*>(data))(at);
    };
    nlopt_set_min_objective(optimiser.get(), call, &objective);
    nlopt_set_lower_bounds1(optimiser.get(), 0);
    nlopt_set_upper_bounds1(optimiser.get(), upper);
    nlopt_set_initial_step1(optimiser.get(), step);
    nlopt_set_xtol_abs1(optimiser.get(), step / 100);
    nlopt_set_maxeval(optimiser.get(), evaluations);
    double ignored = 0;
    nlopt_optimize(optimiser.get(), point.data(),
                   &ignored);  // whatever it says, the point is valid
    return objective(point.data());
}

double longest(const Task& task) {
    const double gentle = task.film_at(1 + std::copysign(gentlest_change, task.gain));
    return std::clamp(gentle, task.shortest(), task.length);
}

/// From a centre and a length for each passage: scaled to a total that is allowed, then pushed
/// apart and into the window.
void arrange(const Task& task, const double* point, double least_length, Layout& layout) {
    const double floor = least_length * static_cast<double>(layout.size());
    const auto excess = [=](std::size_t index) {
        return std::max(1e-9, point[2 * index + 1] - least_length);
    };
    double sum = 0;
    for (std::size_t index = 0; index < layout.size(); ++index) sum += excess(index);
    double rest = std::max(floor, std::clamp(floor + sum, task.shortest(), longest(task)));
    const double scale = (rest - floor) / sum;
    double free_from = 0;
    for (std::size_t index = 0; index < layout.size(); ++index) {
        const double length = least_length + scale * excess(index);
        const double from =
            std::max(free_from, std::min(point[2 * index] - length / 2, task.length - rest));
        layout[index] = {from, free_from = from + length};
        rest -= length;
    }
}

}  // namespace

double length_of(std::span<const Passage> layout) {
    return std::accumulate(layout.begin(), layout.end(), 0.0,
                           [](double sum, Passage each) { return sum + each.to - each.from; });
}

Passage best_passage(const Task& task, const Cost& cost) {
    // The unit square. Lengths are geometric, because a small gap has room for very different ones.
    const auto passage_at = [&task, shortest = task.shortest(),
                             range = longest(task) / task.shortest()](const double* point) {
        const double length = shortest * std::pow(range, point[0]);
        const double from = point[1] * std::max(0.0, task.length - length);
        return Passage{from, from + length};
    };
    const Objective objective = [&](const double* point) {
        const Passage passage = passage_at(point);
        return cost({&passage, 1});
    };
    // The cost has a dip at every quiet passage.
    constexpr int places = 24;
    Point best{0, 0};
    double least = objective(best.data());
    for (const double length : {0.02, 0.35, 0.8}) {
        for (int place = 0; place < places; ++place) {
            Point point{length, (place + 0.5) / places};
            if (const double value = descend(objective, point, 1, 1.0 / places, 60);
                value < least) {
                least = value;
                best = point;
            }
        }
    }
    return passage_at(best.data());
}

Layout polished(const Task& task, const Cost& cost, const Layout& layout, double least_length) {
    Point point;
    for (const auto [from, to] : layout)
        point.insert(point.end(), {(from + to) / 2, std::min(to - from, task.length)});
    Layout result = layout;
    const Objective objective = [&](const double* at) {
        arrange(task, at, least_length, result);
        return cost(result);
    };
    // The last evaluation is of the point found, and leaves its layout.
    descend(objective, point, task.length, std::min(0.15, task.length / 4),
            100 * static_cast<int>(point.size()));
    return result;
}

}  // namespace tutti::amp
